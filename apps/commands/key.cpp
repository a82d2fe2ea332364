#include <nlohmann/json.hpp>

#include "commands/commands.hpp"
#include "io/printable.hpp"
#include "totient/crypto/age.hpp"

namespace totient::app {
namespace {

using crypto::Key;
using crypto::KeyFormat;
using crypto::KeyType;
using Facts = nlohmann::ordered_json;

void bind_key_file(Command& command, std::string& path) {
  command.bind({"FILE", "", "A private or public key", true}, path);
}

Facts facts_about(const Key& key, const big::Engine& engine) {
  const Key public_key = key.public_half();
  Facts facts{{"type", key.type() == KeyType::rsa ? "rsa" : "dh"},
              {"private", key.is_private()},
              {"bits", key.bits()},
              {"fingerprint", public_key.fingerprint()}};
  if (key.type() == KeyType::rsa) {
    facts["exponent"] = key.rsa_public().e().to_string(10, engine);
    facts["ssh_fingerprint"] = key.ssh_fingerprint();
    facts["tag"] = crypto::age::recipient_tag(key.rsa_public());
  } else {
    const std::string_view name = public_key.dh_public().group().name();
    facts["group"] = name.empty() ? "custom" : name;
  }
  return facts;
}

std::string as_lines(const Facts& facts) {
  constexpr std::size_t value_column = 17;
  std::string text;
  for (const auto& fact : facts.items()) {
    const Facts& value = fact.value();
    text += fact.key() + ':' + std::string(value_column - fact.key().size() - 1, ' ');
    if (value.is_boolean()) {
      text += value.get<bool>() ? "yes" : "no";
    } else {
      text += value.is_string() ? value.get<std::string>() : value.dump();
    }
    text += '\n';
  }
  return text;
}

struct Show {
  std::string path;
  bool json = false;

  void declare(Command& command) {
    command.flag("--json", "Print one JSON object", json);
    bind_key_file(command, path);
  }

  void run(Context& context) const {
    const Facts facts = context.load_key(
        path, WeakKeys::warn, [&](const Key& key) { return facts_about(key, context.engine()); });
    context.write_output(standard_stream, bytes_of(json ? facts.dump() + '\n' : as_lines(facts)));
  }
};

struct Check {
  std::string path;

  void declare(Command& command) { bind_key_file(command, path); }

  void run(Context& context) const {
    const std::string verdict = context.load_key(path, WeakKeys::refuse, [](const Key& key) {
      key.check();
      return ": valid " + std::to_string(key.bits()) + "-bit " +
             (key.type() == KeyType::rsa ? "RSA" : "DH") +
             (key.is_private() ? " private key\n" : " public key\n");
    });
    context.write_output(standard_stream, bytes_of(escaped(path) + verdict));
  }
};

struct Public {
  std::string path;
  std::string format = "spki";
  bool der = false;
  std::string output;

  void declare(Command& command) {
    command.choice({"--format", "NAME", "The container"}, {"spki", "pkcs1", "ssh"}, format);
    command.flag("--der", "Write binary DER, not PEM", der);
    command.output(output);
    bind_key_file(command, path);
  }

  [[nodiscard]] KeyFormat key_format() const {
    if (format == "ssh") return KeyFormat::ssh;
    return format == "pkcs1" ? KeyFormat::pkcs1 : KeyFormat::spki;
  }

  void run(Context& context) const {
    if (der && format == "ssh") throw UsageError("the ssh format has no DER form", "drop --der");
    const SecretBytes encoded = context.load_key(path, WeakKeys::refuse, [&](const Key& key) {
      return key.public_half().encode(key_format(),
                                      der ? crypto::KeyEncoding::der : crypto::KeyEncoding::text);
    });
    context.write_output(output, encoded,
                         {.binary_hint = der ? "name a file with -o, or drop --der" : nullptr});
  }
};

}  // namespace

void add_key(Command& root) {
  Command key = root.group("key", "Describe, check or export a key");
  key.add<Show>("show", "Print a key's type, size and fingerprints, and no secret");
  key.add<Check>("check", "Test a key thoroughly, its primes included");
  key.add<Public>("public", "Write a key's public half");
}

}  // namespace totient::app
