#include "base/argument_text.hpp"
#include "cli/endings.hpp"
#include "cli/options.hpp"
#include "commands/commands.hpp"
#include "totient/crypto/cms.hpp"
#include "totient/crypto/hex.hpp"

namespace totient::app {
namespace {

namespace rsa = crypto::rsa;

struct BlockOptions {
  std::string key_path;
  std::string padding = "oaep";
  HashChoice hashes;
  std::optional<std::string> label;
  EncodingChoice encoding;
  std::string output_path;
  std::string input_path;

  void declare(Command& command) {
    command.bind({"-k,--key", "KEY", "The RSA key", true}, key_path);
    command.choice({"--padding", "NAME", "The padding"}, {"oaep", "pkcs1", "none"}, padding);
    hashes.declare(command);
    command.bind({"--label", "HEX", "OAEP: the label (default: empty)"}, label);
    encoding.declare(command, "Of the block (default: write raw, and read any)");
    command.output(output_path);
    command.input(input_path);
    command.is_self_checked = true;
  }

  [[nodiscard]] bool has_oaep_options() const { return hashes.message || hashes.mgf1 || label; }

  [[nodiscard]] rsa::Oaep oaep() const {
    if (padding != "oaep" && has_oaep_options()) {
      throw UsageError("--hash, --mgf1-hash and --label are for OAEP",
                       "drop them, or --padding " + padding);
    }
    const std::optional<SecretBytes> bytes = crypto::from_hex(label.value_or(""));
    if (!bytes) throw UsageError("--label takes pairs of hex digits, such as 6c6162656c");
    return {hashes.message.value_or(crypto::Hash::sha256), hashes.mgf1,
            Bytes(bytes->begin(), bytes->end())};
  }

  /// Throws if the key cannot be used in this way.
  [[nodiscard]] std::size_t message_limit(const rsa::PublicKey& key) const {
    return concerning(key_path, [&] {
      key.require_may_encrypt();
      if (padding == "oaep") return max_message_size(key, oaep());
      key.require_not_oaep_only();
      return padding == "pkcs1" ? max_pkcs1_message_size(key) : key.size();
    });
  }

  void warn_if_unpadded() const {
    if (padding == "none")
      warn("RSA with no padding is safe only inside a protocol that pads for itself");
  }
};

struct EncryptBlock : BlockOptions {
  // The key's owner may be unable to decrypt under any other options, so the defaults never differ.
  void heed_stated_options(const rsa::PublicKey& key, const rsa::Oaep& used) const {
    if (!key.oaep_only() || !key.oaep_only()->stated) return;
    const auto options_for = [](const rsa::Oaep& oaep) {
      std::string text = "--hash " + std::string(name_of(oaep.hash));
      if (oaep.mgf1_hash.value_or(oaep.hash) != oaep.hash)
        text.append(" --mgf1-hash ").append(name_of(*oaep.mgf1_hash));
      if (!oaep.label.empty()) text.append(" --label ").append(text_of(crypto::to_hex(oaep.label)));
      return text;
    };
    const std::string stated = options_for(*key.oaep_only()->stated);
    if (stated == options_for(used)) return;
    if (!has_oaep_options())
      throw CommandError(key_path + " names other OAEP options than the defaults",
                         "give " + stated);
    warn(key_path + " names other OAEP options; if its owner takes only " + "those, give " +
         stated);
  }

  void run(Context& context) const {
    const rsa::Oaep options = oaep();
    require_fitting_ending(output_path, written::block);
    const auto key = KeyLoader(context, Purpose::recipients, {KeyType::rsa})
                         .load_key(key_path, &crypto::Key::rsa_public);
    context.passphrases.warn_if_unused("the block opens with the private key, and not with it");
    const std::size_t limit = message_limit(key);
    Input input = context.files.open_input(input_path);
    Output output = context.open_output(output_path, encoding.output_rules());

    const SecretBytes message = input.read_limited(limit);
    if (message.size() > limit) {
      throw CommandError(
          input.name() + " is too long for one RSA block: with this key and padding the limit is " +
              std::to_string(limit) + " bytes",
          "`totient encrypt` takes a file of any size");
    }
    context.arithmetic.warn_if_leaking();
    warn_if_unpadded();
    heed_stated_options(key, options);
    output.write(encoding.encode(concerning(input.name(), [&] {
      if (padding == "oaep") return rsa::encrypt(key, message, options);
      return padding == "pkcs1" ? rsa::encrypt_pkcs1(key, message) : key.raw_public(message);
    })));
    output.commit();
  }
};

// Programs that encrypt more than fits in a block often write several, one after another.
[[noreturn]] void refuse_several_blocks(std::size_t count, const rsa::PublicKey& key,
                                        const std::optional<std::string>& raw_file) {
  const std::string size = std::to_string(key.size());
  std::string hint =
      raw_file ? "`split -b " + size + " -- " + shell_word(*raw_file) + " block.` gives each a file"
               : "decode it, and cut it after every " + size + " bytes";
  hint += "; decrypt them one by one";
  if (const std::size_t bits = count * key.bits(); bits == 2048 || bits == 3072 || bits == 4096)
    hint += ", unless it is one block for a " + std::to_string(bits) + "-bit key";
  throw InputError(Error::Code::wrong_kind,
                   "it is " + std::to_string(count) + " blocks of " + size + " bytes, and not one",
                   hint);
}

bool is_encrypted_file(ByteView file) {
  return text_of(file).starts_with("age-encryption.org/") ||
         text_of(file).starts_with("-----BEGIN AGE") || crypto::cms::is_cms(file);
}

struct DecryptBlock : BlockOptions {
  [[nodiscard]] Bytes read_block(Input& input, const rsa::PublicKey& key) const {
    const std::size_t size = key.size();
    const SecretBytes file = input.read_limited(EncodingChoice::max_file_size);
    if (file.size() > size + 2 && is_encrypted_file(file)) {
      throw InputError(Error::Code::wrong_kind, "this is an encrypted file, and not one RSA block",
                       "`totient decrypt -k " + shell_word(key_path) + " -- " +
                           shell_word(input_path) + "` opens it");
    }
    Bytes block = decode_block(file, size, encoding.value());
    if (block.size() == size - 1 || block.size() == size - 2) {
      throw InputError(Error::Code::invalid_value,
                       "it has " + std::to_string(block.size()) +
                           " bytes, and this key's blocks have " + std::to_string(size) +
                           ": it seems to have lost the zero bytes at its start",
                       "if its writer took it for a number, put them back");
    }
    if (block.size() <= size) return block;
    if (block.size() % size == 0) {
      refuse_several_blocks(block.size() / size, key,
                            block.size() == file.size() ? std::optional(input_path) : std::nullopt);
    }
    throw InputError(Error::Code::invalid_value,
                     "it is longer than this key's block of " + std::to_string(size) + " bytes",
                     "it may be for a larger key");
  }

  void run(Context& context) const {
    const rsa::Oaep options = oaep();
    const auto key = KeyLoader(context, Purpose::identities, {KeyType::rsa})
                         .load_key(key_path, &crypto::Key::rsa_private);
    static_cast<void>(message_limit(key.public_key()));
    Input input = context.files.open_input(input_path);
    Output output = context.open_output(output_path, {.is_secret = true});

    const Bytes block =
        concerning(input.name(), [&] { return read_block(input, key.public_key()); });
    output.write(concerning(input.name(), [&] {
      if (padding == "oaep") return rsa::decrypt(key, block, options);
      return padding == "pkcs1" ? rsa::decrypt_pkcs1(key, block) : key.raw_private(block);
    }));
    warn_if_unpadded();
    if (padding == "pkcs1") {
      warn(
          "with pkcs1 padding, success proves nothing: a wrong key or block gives random "
          "bytes");
    }
    output.commit();
  }
};

}  // namespace

void add_rsa(Command& root) {
  Command& rsa = root.group("rsa", "Encrypt or decrypt one RSA block, like openssl pkeyutl");
  rsa.details("The padding decides how long a message may be, and what a wrong key or block gives:",
              {{"Padding", "Message and failure"},
               {"`oaep`",
                "Up to the key's length, less two hashes and two bytes: 318 bytes by default. A "
                "wrong key gives an error."},
               {"`pkcs1`",
                "Up to the key's length, less 11 bytes. A wrong key gives pseudorandom bytes and "
                "status 0, so success proves nothing."},
               {"`none`",
                "Exactly the key's length, with a value below the modulus. A wrong key gives wrong "
                "bytes."}})
      .example(
          "$ echo hello | totient rsa encrypt -k alice.pub.pem -o block\n"
          "$ totient rsa decrypt -k alice.pem block\n"
          "hello\n");
  rsa.add<EncryptBlock>("encrypt", "Encrypt a short message")
      .details(
          "`totient rsa` gives the longest message for each padding. For a file of any size, use "
          "`totient encrypt`.")
      .example("$ echo hello | totient rsa encrypt -k alice.pub.pem --encoding base64\n");
  rsa.add<DecryptBlock>("decrypt", "Decrypt one block")
      .details(
          "With `--padding pkcs1`, a wrong key or block gives pseudorandom bytes and status 0, so "
          "success proves nothing.")
      .example(
          "$ echo hello | totient rsa encrypt -k alice.pub.pem -o block\n"
          "$ totient rsa decrypt -k alice.pem block\n"
          "hello\n");
}

}  // namespace totient::app
