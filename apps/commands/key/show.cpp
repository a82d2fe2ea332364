#include <map>

#include "base/argument_text.hpp"
#include "cli/facts.hpp"
#include "commands/key/key.hpp"
#include "io/printable.hpp"
#include "totient/crypto/x509.hpp"

namespace totient::app {
namespace {

using crypto::Key;

void add_group_facts(Facts& facts, const crypto::dh::Group& group) {
  facts["group"] = group.name().empty() ? "custom" : group.name();
  if (const auto& q = group.parameters().q) facts["order_bits"] = q->bit_length();
}

void add_rsa_facts(Facts& facts, const Key& key, const big::Engine& engine) {
  const crypto::rsa::PublicKey rsa = key.rsa_public();
  facts["exponent"] = rsa.e().to_string(10, engine);
  facts["ssh_fingerprint"] = key.ssh_fingerprint();
  facts["tag"] = crypto::age::recipient_tag(rsa);
  if (key.is_private()) facts["primes"] = 2 + key.rsa_private().parts().others.size();
  if (rsa.usage().is_pss_only) facts["restriction"] = describe(rsa.usage());
  if (rsa.oaep_only()) facts["restriction"] = "OAEP";
}

void add_certificate_facts(Facts& facts, const crypto::x509::Summary& summary) {
  facts["subject"] = summary.subject;
  facts["names"] = summary.alternative_names;
  if (summary.not_before.empty()) return;
  facts["issuer"] = summary.issuer;
  facts["serial"] = summary.serial;
  facts["not_before"] = summary.not_before;
  facts["not_after"] = summary.not_after;
  facts["cert_sha256"] = summary.fingerprint;
}

Facts facts_about(const Key& key, const Context& context) {
  const crypto::KeyDetails& details = key.details();
  const bool is_private = key.is_private() || details.stayed_locked;
  const std::map<KeyType, std::string> types{{KeyType::rsa, "rsa"},
                                             {KeyType::dh, "dh"},
                                             {KeyType::fs, "fs"},
                                             {KeyType::x25519, "x25519"},
                                             {KeyType::ed25519, "ed25519"}};
  const Key public_key = key.public_half();
  Facts facts{{"type", types.at(key.type())},
              {"private", is_private},
              {"bits", key.bits()},
              {"fingerprint", public_key.fingerprint()}};
  if (key.type() == KeyType::rsa) add_rsa_facts(facts, key, context.engine());
  if (key.type() == KeyType::dh) add_group_facts(facts, public_key.dh_public().group());
  if (key.type() == KeyType::ed25519) facts["ssh_fingerprint"] = key.ssh_fingerprint();
  if (key.type() == KeyType::x25519) {
    const SecretBytes line = key.encode(crypto::KeyFormat::age);
    facts["recipient"] = std::string(line.begin(), line.end() - 1);
  }
  if (is_private) facts["protection"] = details.protection.empty() ? "none" : details.protection;
  if (!details.comment.empty()) facts["comment"] = details.comment;
  if (details.kid) facts["kid"] = *details.kid;
  if (!details.use.empty()) facts["use"] = details.use;
  if (!details.alg.empty()) facts["alg"] = details.alg;
  try {
    if (const auto summary = crypto::x509::summarize(key)) add_certificate_facts(facts, *summary);
  } catch (const InputError& error) {
    warn(std::string("no names or dates can be shown: ") + error.what());
  }
  return facts;
}

std::string as_text(const Facts& value) {
  if (value.is_boolean()) return value.get<bool>() ? "yes" : "no";
  if (value.is_array())
    return value.empty() ? "none" : escaped(join(value.get<std::vector<std::string>>()));
  return value.is_string() ? escaped(value.get<std::string>()) : value.dump();
}

std::string as_lines(const Facts& facts) {
  std::string text;
  for (const auto& fact : facts.items()) text += fact_line(fact.key(), as_text(fact.value()));
  return text;
}

struct Show {
  std::string path;
  bool json = false;

  void declare(Command& command) {
    command.flag("--json", "Print a line of JSON for each key", json);
    bind_key_file(command, path);
  }

  [[nodiscard]] std::string text_of(const Facts& facts) const {
    return json ? json_line(facts) : as_lines(facts);
  }

  void run(Context& context) const {
    const auto show_group = [&](const crypto::dh::Group& group) {
      Facts facts{{"type", "dh-parameters"}, {"private", false}, {"bits", group.bits()}};
      add_group_facts(facts, group);
      return text_of(facts);
    };
    const auto show_keys = [&](const crypto::KeyFile& file) {
      std::string all;
      for (const Key& key : file.keys) {
        Facts facts = facts_about(key, context);
        if (json && key.type() == KeyType::rsa)
          facts["modulus"] = key.rsa_public().n().to_string(16, context.engine());
        all.append(all.empty() || json ? "" : "\n").append(text_of(facts));
      }
      return all;
    };
    KeyLoader loader(context, Purpose::description);
    const std::string text = loader.load_bytes(path, [&](const std::string& name, ByteView file) {
      const std::optional<crypto::dh::Group> group = loader.group_in(name, file);
      return group ? show_group(*group) : show_keys(loader.keys_in(name, file));
    });
    context.print(text);
  }
};

}  // namespace

void add_key_show(Command& key) {
  key.add<Show>("show", "Describe a key or a certificate, and print no secret")
      .details(
          "It describes each key or DH group in the file. The `fingerprint` is the SHA-256 of the "
          "DER SubjectPublicKeyInfo, so both halves of a pair share it. The `tag` is how an age "
          "file names the key.")
      .fine_print("The fields depend on what the file holds:",
                  {{"For", "Fields"},
                   {"Any key", "`type`, `private`, `bits`, `fingerprint`, `protection`, `comment`"},
                   {"RSA",
                    "`exponent`, `primes`, `ssh_fingerprint`, `tag`, `restriction`; in JSON also "
                    "`modulus`, in hex"},
                   {"Ed25519", "`ssh_fingerprint`"},
                   {"X25519", "`recipient`"},
                   {"DH", "`group`, `order_bits`"},
                   {"A JWK", "`kid`, `use`, `alg`"},
                   {"A request", "`subject`, `names`"},
                   {"A certificate",
                    "`subject`, `names`, `issuer`, `serial`, `not_before`, `not_after`, and "
                    "`cert_sha256`, the fingerprint of the certificate itself"}})
      .example("$ totient key show alice.pem\n");
}

}  // namespace totient::app
