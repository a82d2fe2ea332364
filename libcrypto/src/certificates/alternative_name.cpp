#include <arpa/inet.h>

#include <algorithm>
#include <array>

#include "certificates/names.hpp"
#include "totient/crypto/text.hpp"
#include "totient/error.hpp"

namespace totient::crypto::x509 {
namespace {

constexpr der::Tag host_tag = der::primitive_field(2);
constexpr der::Tag uri_tag = der::primitive_field(6);
constexpr der::Tag address_tag = der::primitive_field(7);

// Empty if it is none.
Bytes address_of(std::string_view text) {
  if (text.starts_with('[') && text.ends_with(']')) text = text.substr(1, text.size() - 2);
  const bool is_version_6 = text.find(':') != std::string_view::npos;
  Bytes address(is_version_6 ? 16 : 4);
  if (text.find('\0') != std::string_view::npos ||
      inet_pton(is_version_6 ? AF_INET6 : AF_INET, std::string(text).c_str(), address.data()) !=
          1) {
    address.clear();
  }
  return address;
}

// RFC 1123 2.1. A last label of digits would be a mistyped address.
bool is_host_name(std::string_view name) {
  if (name.size() > 253) return false;
  for (;;) {
    const std::string_view label = name.substr(0, name.find('.'));
    if (label.empty() || label.size() > 63 || label.starts_with('-') || label.ends_with('-') ||
        label.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_") !=
            std::string_view::npos) {
      return false;
    }
    if (label.size() == name.size())
      return label.find_first_not_of("0123456789") != std::string_view::npos;
    name.remove_prefix(label.size() + 1);
  }
}

// RFC 9525 6.3 allows one star, as the whole of the first label. OpenSSL also wants two more
// labels, with no underscore.
bool is_usable_wildcard(std::string_view host) {
  return host.starts_with("*.") && host.find('*', 1) == std::string_view::npos &&
         host.find('.', 2) != std::string_view::npos && host.find('_') == std::string_view::npos;
}

[[noreturn]] void refuse_wildcard(std::string_view name) {
  throw InputError(Error::Code::invalid_value,
                   '"' + std::string(name) + "\" is a wildcard that cannot match",
                   "a star stands for the whole first label of a host name, before two or more "
                   "others, as in *.example.org");
}

std::optional<SecretBytes> encode_address(std::string_view name) {
  const Bytes address = address_of(name);
  return address.empty() ? std::nullopt : std::optional(der::element(address_tag, {address}));
}

std::optional<SecretBytes> encode_mail_address(std::string_view name) {
  const std::size_t at = name.find('@');
  if (at == std::string_view::npos) return std::nullopt;
  const std::string_view box = name.substr(0, at);
  const std::string domain = lower_case(name.substr(at + 1));
  const auto is_plain = [](char c) {
    return c > ' ' && c <= '~' &&
           std::string_view("()<>[]:;,\\\"").find(c) == std::string_view::npos;
  };
  if (box.empty() || !std::ranges::all_of(box, is_plain) || !is_host_name(domain))
    return std::nullopt;
  if (box == "*") refuse_wildcard(name);
  return der::element(mail_tag, {bytes_of(box), bytes_of("@"), bytes_of(domain)});
}

std::optional<SecretBytes> encode_host_name(std::string_view name) {
  const std::string host = lower_case(name.substr(0, name.size() - (name.ends_with('.') ? 1 : 0)));
  std::string example = host;
  if (host == "*" || host.find('.') != std::string::npos) std::ranges::replace(example, '*', 'a');
  if (!is_host_name(example)) return std::nullopt;
  if (example != host && !is_usable_wildcard(host)) refuse_wildcard(name);
  return der::element(host_tag, {bytes_of(host)});
}

struct Kind {
  std::string_view prefix;  // as OpenSSL's users write it, in lower case
  const char* description;
  std::optional<SecretBytes> (*encode)(std::string_view);
};

// No text is of two kinds.
constexpr auto kinds = std::to_array<Kind>({{"dns:", "a host name", encode_host_name},
                                            {"ip:", "an IP address", encode_address},
                                            {"email:", "a mail address", encode_mail_address}});

const char* hint_for(std::string_view name) {
  if (std::ranges::any_of(name, [](unsigned char c) { return c > 0x7f; }))
    return "a certificate holds only the ASCII form of a name, which starts with xn--";
  if (name.find(',') != std::string_view::npos) return "give each name on its own";
  return "give a name such as example.org, *.example.org, 192.0.2.1 or me@example.org, with no "
         "scheme, port or path";
}

std::string address_text(ByteView address) {
  std::array<char, INET6_ADDRSTRLEN> text{};
  if (address.size() != 4 && address.size() != 16) return "?";
  return inet_ntop(address.size() == 4 ? AF_INET : AF_INET6, address.data(), text.data(),
                   text.size());
}

}  // namespace

std::optional<SecretBytes> as_alternative_name(std::string_view common_name) {
  for (const Kind& kind : kinds) {
    if (std::optional<SecretBytes> encoded = kind.encode(common_name)) return encoded;
  }
  return std::nullopt;
}

SecretBytes encode_alternative_name(std::string_view text) {
  const auto* kind = std::ranges::find_if(
      kinds, [&](const Kind& each) { return lower_case(text).starts_with(each.prefix); });
  const bool is_stated = kind != kinds.end();
  if (is_stated) text.remove_prefix(kind->prefix.size());
  if (std::optional<SecretBytes> encoded =
          is_stated ? kind->encode(text) : as_alternative_name(text))
    return *std::move(encoded);
  throw InputError(
      Error::Code::invalid_value,
      '"' + std::string(text) + "\" is not " +
          (is_stated ? kind->description : "a host name, an IP address or a mail address"),
      is_stated && as_alternative_name(text) ? "drop the prefix, or correct it" : hint_for(text));
}

std::vector<std::string> describe_alternative_names(der::Reader list) {
  constexpr auto texts = std::to_array<std::pair<der::Tag, const char*>>(
      {{host_tag, "DNS:"}, {mail_tag, "email:"}, {uri_tag, "URI:"}});
  std::vector<std::string> names;
  while (!list.at_end()) {
    const auto* kind =
        std::ranges::find_if(texts, [&](const auto& each) { return list.next_is(each.first); });
    if (kind != texts.end()) {
      names.push_back(kind->second + std::string(text_of(list.read(kind->first))));
    } else if (list.next_is(address_tag)) {
      names.push_back("IP:" + address_text(list.read(address_tag)));
    } else {
      list.skip_any();
      names.emplace_back("(of another kind)");
    }
  }
  return names;
}

}  // namespace totient::crypto::x509
