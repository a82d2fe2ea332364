#include <algorithm>
#include <array>
#include <map>

#include "base/argument_text.hpp"
#include "cli/options.hpp"
#include "commands/commands.hpp"
#include "io/fixed_size_input.hpp"
#include "io/printable.hpp"
#include "totient/crypto/exchange.hpp"

namespace totient::app {
namespace {

namespace fs = crypto::fs;
namespace rsa = crypto::rsa;
using crypto::Hash;
using crypto::Key;
using crypto::KeyType;

class SigningOptions {
 public:
  void declare(Command& command) {
    command.choice({"--padding", "NAME", "RSA, pss by default"}, {"pss", "pkcs1"}, padding_);
    command.bind({"--hash", "NAME", join(crypto::hash_names()) + " (default sha256)"}, hash_);
    command.bind({"--mgf1-hash", "NAME", "PSS: the mask's hash (default: the same)"}, mgf1_hash_);
    for (const char* name : {"--hash", "--mgf1-hash"}) command.suggest(name, crypto::hash_names());
    command.bind(
        {"--salt-length", "N", "PSS: in bytes (default: sign with the hash's, and verify any)"},
        salt_size_);
  }

  [[nodiscard]] rsa::Signing signing() const {
    if (padding_ == "pkcs1" && (mgf1_hash_ || salt_size_)) {
      throw UsageError("--mgf1-hash and --salt-length are for PSS",
                       "drop them, or --padding pkcs1");
    }
    return {padding_ == "pkcs1" ? rsa::SignaturePadding::pkcs1 : rsa::SignaturePadding::pss,
            parse_hash("--hash", hash_), parse_hash("--mgf1-hash", mgf1_hash_), salt_size_};
  }

  /// Refuses a key that does not sign, or not in this way.
  [[nodiscard]] Key fitting(const Key& key) const {
    if (key.type() == KeyType::dh)
      throw InputError("this is a DH key, but signatures need an RSA or Fiat-Shamir key");
    if (key.type() == KeyType::rsa) {
      rsa::completed(key.rsa_public(), signing());
    } else if (!padding_.empty() || mgf1_hash_ || salt_size_ ||
               signing().hash.value_or(Hash::sha256) != Hash::sha256) {
      throw UsageError("a Fiat-Shamir signature has no padding, and its hash is always sha256",
                       "drop those options");
    }
    return key;
  }

  [[nodiscard]] bool uses_sha1(const Key& key) const {
    return key.type() == KeyType::rsa &&
           rsa::completed(key.rsa_public(), signing()).hash == Hash::sha1;
  }

  /// The options that ask for `found`.
  [[nodiscard]] std::string options_for(const rsa::Signing& found) const {
    const bool is_pss = found.padding == rsa::SignaturePadding::pss;
    std::string options = std::string("--padding ") + (is_pss ? "pss" : "pkcs1") + " --hash ";
    options += name_of(found.hash.value());
    if (is_pss && found.mgf1_hash != found.hash)
      options.append(" --mgf1-hash ").append(name_of(found.mgf1_hash.value()));
    if (is_pss && salt_size_)
      options += " --salt-length " + std::to_string(found.salt_size.value());
    return options;
  }

 private:
  std::string padding_;
  std::optional<std::string> hash_;
  std::optional<std::string> mgf1_hash_;
  std::optional<std::size_t> salt_size_;
};

struct Sign {
  std::string key_path;
  SigningOptions options;
  std::string output_path;
  bool each = false;
  std::vector<std::string> input_paths;

  void declare(Command& command) {
    command.bind({"-k,--key", "KEY", "Your RSA or Fiat-Shamir private key", true}, key_path);
    options.declare(command);
    command.bind(
        {"-o,--output", "SIG", "For one file: where its signature goes (default: standard output)"},
        output_path);
    command.flag("--each", "Write IN.sig even if there is only one file", each);
    command.operands(
        {"IN", "", "The file to sign (default: standard input); of several, each gets IN.sig"},
        input_paths);
  }

  // What is kept of a file until all have been read: an RSA digest, or a Fiat-Shamir signature.
  [[nodiscard]] Bytes read(const Key& key, Input& file) const {
    if (crypto::dh::is_exchange_statement(file.peek(crypto::dh::max_statement_size + 1))) {
      throw Error(file.name() + " is a statement of the live exchange, and is not signed",
                  "with that signature, whoever gave you the file could pass as you in `dh listen` "
                  "or `dh connect`");
    }
    return concerning(key_path, [&] {
      return key.type() == KeyType::fs
                 ? fs::sign(key.fs_private(), file)
                 : rsa::digest_to_sign(key.rsa_public(), file, options.signing());
    });
  }

  [[nodiscard]] std::vector<Bytes> signatures(const Key& key, std::vector<Bytes> kept) const {
    if (key.type() == KeyType::fs) return kept;
    constexpr std::size_t batch_size = 64;
    for (std::size_t first = 0; first < kept.size(); first += batch_size) {
      const std::span batch =
          std::span(kept).subspan(first, std::min(batch_size, kept.size() - first));
      std::ranges::move(concerning(key_path,
                                   [&] {
                                     return sign_digests(
                                         key.rsa_private(),
                                         std::vector<ByteView>(batch.begin(), batch.end()),
                                         options.signing());
                                   }),
                        batch.begin());
    }
    return kept;
  }

  void sign_one(Context& context, const Key& key) const {
    Input input = context.open_input(input_paths.empty() ? standard_stream : input_paths[0]);
    Output output = context.open_output(output_path.empty() ? standard_stream : output_path,
                                        {.binary_hint = "name a file with -o"});
    output.write(signatures(key, {read(key, input)})[0]);
    output.commit();
  }

  // They may be too many to keep open. To open a pipe and close it would end it for its reader.
  void try_outputs(const Context& context) const {
    std::map<std::filesystem::path, std::string> inputs_by_output;
    for (const std::string& path : input_paths) {
      std::error_code ignored;
      if (std::filesystem::is_other(path + ".sig", ignored)) continue;
      const auto destination = context.open_output(path + ".sig").destination();
      const std::string& first = inputs_by_output.try_emplace(destination, path).first->second;
      if (!std::filesystem::equivalent(first, path, ignored) && first != path) {
        throw Error(join(std::array{first, path}) + ": their .sig files are one file",
                    "remove the link between them");
      }
    }
  }

  // Nothing is written until every file has been read and signed, and every output allowed.
  void sign_each(Context& context, const Key& key) const {
    std::vector<Bytes> kept;
    for (const std::string& path : input_paths) {
      Input input = context.open_input(path);
      kept.push_back(read(key, input));
    }
    try_outputs(context);
    const std::vector<Bytes> made = signatures(key, std::move(kept));
    for (std::size_t i = 0; i < made.size(); ++i)
      context.write_output(input_paths[i] + ".sig", made[i]);
  }

  void run(Context& context) const {
    static_cast<void>(options.signing());  // wrong usage comes before any prompt
    const bool writes_beside = each || input_paths.size() > 1;
    if (writes_beside && !output_path.empty()) {
      throw UsageError("-o names one signature, but each file is to get its own IN.sig", "drop -o");
    }
    if (writes_beside &&
        (input_paths.empty() || std::ranges::count(input_paths, standard_stream) != 0)) {
      throw UsageError("standard input has no name to put .sig after", "sign it alone, with -o");
    }
    const Key key = context.load_key(key_path, WeakKeys::refuse, [&](const Key& loaded) {
      if (options.fitting(loaded).type() == KeyType::fs) return Key(loaded.fs_private());
      return Key(loaded.rsa_private());
    });
    if (options.uses_sha1(key)) {
      throw UsageError("SHA-1 is for verifying only, because its collisions are known",
                       key.rsa_public().usage().pss
                           ? "this key allows no other hash, so it cannot sign"
                           : "sign with sha256");
    }
    writes_beside ? sign_each(context, key) : sign_one(context, key);
  }
};

struct Verify {
  std::string key_path;
  std::string signature_path;
  SigningOptions options;
  std::string input_path;

  void declare(Command& command) {
    command.bind({"-k,--key", "PUBLIC", "The signer's key or certificate", true}, key_path);
    command.bind({"-s,--signature", "SIG", "The signature", true}, signature_path);
    options.declare(command);
    command.input(input_path);
  }

  void verify(const Key& key, Input& signature, Input& message) const {
    if (key.type() == KeyType::fs) {
      return fs::verify(key.fs_public(), message,
                        read_fixed_size(signature, signature_size(key.fs_public())));
    }
    const std::size_t size = key.rsa_public().size();
    const SecretBytes block = read_fixed_size(signature, size);
    if (block.size() > 2 * crypto::rsa::max_bits / 8) {
      throw InputError(
          "it is far longer than this key's signatures, of " + std::to_string(size) + " bytes",
          "the signature and the file may have changed places");
    }
    try {
      rsa::verify(key.rsa_public(), message, block, options.signing());
    } catch (const rsa::OtherSigning& other) {
      throw InputError(other.what(), "if that is what the signer uses, give " +
                                         options.options_for(other.found()));
    }
  }

  void run(Context& context) const {
    static_cast<void>(options.signing());  // wrong usage comes before any prompt
    const Key key = context.load_public_key(
        key_path, WeakKeys::warn, [&](const Key& loaded) { return options.fitting(loaded); });
    Input signature = context.open_input(signature_path);
    Input input = context.open_input(input_path);
    concerning(signature.name(), [&] { verify(key, signature, input); });
    if (options.uses_sha1(key)) {
      context.note(
          "warning: SHA-1 has known collisions, so the signer may have signed another file");
    }
    context.write_output(
        standard_stream,
        bytes_of(escaped(input.name() + ": valid signature by " + key_path) + '\n'));
  }
};

}  // namespace

void add_signatures(Command& root) {
  root.add<Sign>("sign", "Sign files of any size");
  root.add<Verify>("verify", "Check a file's signature: exit 0 if it is valid, and 1 if not");
}

}  // namespace totient::app
