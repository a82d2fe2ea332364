// Finds the keys in a file, going by its content.
#include <algorithm>
#include <string>

#include "keys/containers.hpp"
#include "keys/findings.hpp"
#include "keys/jwk.hpp"
#include "keys/pem.hpp"
#include "keys/protected.hpp"
#include "keys/schemes.hpp"
#include "keys/ssh.hpp"

namespace totient::crypto {
namespace {

constexpr std::size_t npos = std::string_view::npos;

// A sequence starts with the character '0'. Text does not go on with a fitting length.
bool is_der(ByteView file) {
  if (file.size() < 2) return false;
  big::declassify(file.data(), 2);  // a tag and a length
  return file[0] == 0x30 && ((file[1] >= 0x80 && file[1] <= 0x84) || file[1] == file.size() - 2);
}

bool is_binary(ByteView file) { return is_der(file) || ssh::is_private_key(file); }

// Of any kind, even if all but its start is missing.
bool is_binary_key(ByteView bytes) {
  try {
    return ssh::is_private_key(bytes) || (is_der(bytes) && classify(bytes) != Container::unknown);
  } catch (const ForeignError& error) {
    return error.is_key();
  } catch (const InputError&) {
    return false;
  }
}

// Takes off what stands between a file and its binary key or its ASCII text. Secret stores keep
// even PEM in base64.
SecretBytes unwrapped(ByteView file) {
  if (file.size() > max_key_file_size) {
    throw InputError("this is not a key: it is past the limit of 1 MiB for a key file");
  }
  if (is_binary(file)) return {file.begin(), file.end()};
  SecretBytes text = pem::plain_text(file);
  std::optional<SecretBytes> decoded = pem::decode_body(text_of(text));
  const bool was_base64 =
      decoded && (is_binary(*decoded) || !pem::find_blocks(text_of(*decoded)).empty());
  return was_base64 ? *std::move(decoded) : text;
}

bool claims_to_be_key(const pem::Block& block) { return block.label.find("KEY") != npos; }

bool has_stray_end(std::string_view text) {
  const std::string_view label = pem::stray_end_label(text).value_or("");
  return label.find("KEY") != npos || label.ends_with("CERTIFICATE");
}

bool holds_key(const pem::Block& block) {
  if (claims_to_be_key(block)) return true;
  const std::optional<SecretBytes> bytes = pem::decode_body(block.body.value_or(""));
  return bytes && is_binary_key(*bytes);
}

void decode_block(const pem::Block& block, const std::string& place, Findings& findings,
                  Reading& reading) {
  if (!block.body)
    throw InputError("the key is cut short: its END line is missing", pem::copy_hint);
  if (block.label.find("SSH2") != npos) {
    findings.add(place, [&] { return ssh::decode_block(*block.body, reading.settings()); });
  } else if (has_legacy_headers(*block.body)) {
    findings.add(place, [&] { return decode_legacy_pem(*block.body, reading); });
  } else {
    findings.add_binary(place, pem::decode_or_refuse(*block.body));
  }
}

// The label decides only how much it matters if the block cannot be read.
void read_block(const pem::Block& block, const std::string& place, Findings& findings,
                Reading& reading) {
  try {
    decode_block(block, place, findings, reading);
  } catch (const InputError& error) {
    if (block.label.ends_with("CERTIFICATE")) return findings.add_damaged_certificate(place, error);
    if (holds_key(block)) throw;
  }
}

// `use` gets each line that is not empty, with its number.
template <class Use>
void for_each_line(std::string_view text, Use use) {
  const auto take = [&](std::string_view characters) {
    const bool found = !text.empty() && pem::is_one_of(bytes_of(text)[0], characters);
    if (found) text.remove_prefix(1);
    return found;
  };
  for (std::size_t number = 1; !text.empty(); ++number) {
    while (take(" \t\x1a")) {
    }
    std::size_t size = 0;
    while (size < text.size() && !pem::is_one_of(bytes_of(text)[size], "\r\n")) ++size;
    if (size != 0) use(text.substr(0, size), number);
    text.remove_prefix(size);
    take("\r");
    take("\n");
  }
}

bool is_comment(std::string_view line) { return pem::is_one_of(bytes_of(line)[0], "#"); }

// Whoever put a # before a key of any form meant it not to be a recipient.
// Returns the lines on which such a key begins.
std::vector<std::size_t> blank_comments(SecretBytes& text) {
  std::vector<std::size_t> with_keys;
  for_each_line(text_of(text), [&](std::string_view line, std::size_t number) {
    if (!is_comment(line)) return;
    if (pem::find(line, {"-BEGIN ", "\"kty\""}) != npos) with_keys.push_back(number);
    pem::blank(text, line);
  });
  return with_keys;
}

bool has_ssh_keys(std::string_view text) {
  bool found = false;
  for_each_line(text, [&](std::string_view line, std::size_t /*number*/) {
    found = found || (!is_comment(line) && !ssh::fields_in(line).empty());
  });
  return found;
}

// As in authorized_keys and known_hosts. A line with no key may be what is left of one.
void read_ssh_lines(std::string_view text, Findings& findings, const Settings& settings) {
  for_each_line(text, [&](std::string_view line, std::size_t number) {
    const std::string place = "line " + std::to_string(number);
    const std::vector<ssh::Field> fields = ssh::fields_in(line);
    if (fields.empty()) return findings.skip(place, "it holds no key");
    const std::string_view options(line.data(), fields[0].base64.data());
    if (options.starts_with("@revoked")) return findings.skip(place, "a revoked key");
    if (options.find("cert-authority") != npos)
      return findings.skip(place, "the key of an authority");
    for (const ssh::Field& field : fields)
      findings.add(place, [&] { return field.decode(settings); });
  });
}

// What has been read is made blank, so that the next reader sees only the rest.
void read_text(SecretBytes text, Findings& findings, Reading& reading) {
  for (const std::size_t number : blank_comments(text))
    findings.skip("line " + std::to_string(number), "a key that is commented out");
  if (const std::optional<ForeignError> foreign = find_foreign(text_of(text)))
    refuse_foreign(foreign->kind());
  const std::vector<pem::Block> blocks = pem::find_blocks(text_of(text));
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    read_block(blocks[i], "block " + std::to_string(i + 1), findings, reading);
    pem::blank(text, blocks[i].whole);
  }
  if (has_stray_end(text_of(text)))
    throw InputError("a key's BEGIN line is missing or damaged", pem::copy_hint);

  const jwk::Found web = jwk::find_keys(text);
  for (std::size_t i = 0; i < web.keys.size(); ++i) {
    findings.add("key " + std::to_string(i + 1),
                 [&] { return jwk::decode(web.keys[i], reading.settings()); });
  }
  for (const std::string_view json : web.texts) pem::blank(text, json);
  if (has_ssh_keys(text_of(text))) read_ssh_lines(text_of(text), findings, reading.settings());
}

// A key of two numbers is PKCS#3 parameters if its first is prime.
bool is_dh_parameters(ByteView der, const Settings& settings) {
  try {
    if (is_der(der) && classify(der) == Container::pkcs1_public) decode_container(der, settings);
  } catch (const ForeignError& error) {
    return error.kind() == Foreign::dh_parameters;
  } catch (const InputError&) {
    return false;
  }
  return false;
}

// A damaged block has only its label to go by.
bool holds_dh_parameters(const pem::Block& block, const Settings& settings) {
  const std::optional<SecretBytes> der = pem::decode_body(block.body.value_or(""));
  return block.label.ends_with("DH PARAMETERS") || (der && is_dh_parameters(*der, settings));
}

}  // namespace

KeyFile KeyFile::parse(ByteView file, const Settings& settings, const AskPassphrase& ask) {
  if (file.empty()) throw InputError("the key file is empty");
  Reading reading(settings, ask);
  Findings findings(reading);
  SecretBytes contents = unwrapped(file);
  if (is_binary(contents)) {
    findings.add_binary("the file", contents);
  } else {
    read_text(std::move(contents), findings, reading);
  }
  return std::move(findings).finish();
}

// To choose among them could silently leave out a recipient.
const Key& KeyFile::only() const {
  if (keys.size() != 1)
    throw InputError("this file holds more than one key", "give each key a file of its own");
  return keys[0];
}

Key Key::parse(ByteView file, const Settings& settings, const AskPassphrase& ask) {
  return KeyFile::parse(file, settings, ask).only();
}

std::optional<dh::Group> parse_dh_parameters(ByteView file, const Settings& settings) {
  SecretBytes der = unwrapped(file);
  if (!is_der(der)) {
    blank_comments(der);
    std::optional<pem::Block> found;
    for (const pem::Block& block : pem::find_blocks(text_of(der))) {
      if (holds_dh_parameters(block, {settings.engine, true})) {
        found = found.value_or(block);
      } else if (holds_key(block)) {
        return std::nullopt;
      }
    }
    if (!found) return std::nullopt;
    if (!found->body) throw InputError("the parameters are cut short: their END line is missing");
    return dh::decode_parameters(pem::decode_or_refuse(*found->body), settings);
  }
  if (!is_dh_parameters(der, {settings.engine, true})) return std::nullopt;
  return dh::decode_parameters(der, settings);
}

bool looks_like_key(ByteView file) {
  if (file.size() > max_key_file_size) return false;
  const SecretBytes contents = unwrapped(file);
  if (is_binary_key(contents)) return true;
  const SecretBytes plain = pem::plain_text(contents);
  const std::string_view text = text_of(plain);
  if (text.starts_with("age-encryption.org/")) return false;  // its header may name any kind of key
  if (const auto foreign = find_foreign(text); foreign && foreign->is_key()) return true;
  return std::ranges::any_of(pem::find_blocks(text), holds_key) || has_ssh_keys(text) ||
         pem::stray_end_label(text).value_or("").find("KEY") != npos ||
         text.find("\"kty\"") != npos || text.find(R"(\"kty\")") != npos;
}

}  // namespace totient::crypto
