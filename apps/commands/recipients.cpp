#include "commands/recipients.hpp"

#include <algorithm>

#include "base/argument_text.hpp"
#include "totient/crypto/text.hpp"

namespace totient::app {
namespace {

bool is_there(const std::string& path) {
  std::error_code ignored;
  return exists(std::filesystem::symlink_status(path, ignored));
}

enum class Likeness { file, part_of_a_key, key };

Likeness likeness_of(const std::string& argument) {
  constexpr std::size_t age_recipient_size = 62;
  const std::string text = crypto::lower_case(
      argument.substr(std::min(argument.find_first_not_of(" \t\r\n"), argument.size())));
  const std::size_t blob = argument.find(" AAAA");
  if (blob != std::string::npos && std::min(argument.find("ssh-"), argument.find("ecdsa-")) < blob)
    return Likeness::key;
  if (!text.starts_with("age1")) return Likeness::file;
  const std::size_t word = std::min(text.find_first_of(" \t\r\n"), text.size());
  if (text.find_first_of("./") < word) return Likeness::file;
  return word >= age_recipient_size ? Likeness::key : Likeness::part_of_a_key;
}

// Enough of it to tell it from the others.
std::string name_of_typed(const std::string& argument) {
  constexpr std::size_t start = 12;
  constexpr std::size_t end = 12;
  if (argument.size() <= start + end + 3) return argument;
  return argument.substr(0, start) + "..." + argument.substr(argument.size() - end);
}

bool is_a_recipient_key(const std::string& path, const Context& context) try {
  constexpr std::uintmax_t longest_public_key = 8192;
  std::error_code not_a_file;
  if (path == standard_stream || std::filesystem::file_size(path, not_a_file) > longest_public_key)
    return false;
  const SecretBytes file = Input(path).read_limited(longest_public_key);
  if (text_of(file).starts_with("age-encryption.org/")) return false;
  const crypto::Key key = crypto::Key::parse(file, context.settings());
  return (key.type() == KeyType::rsa || key.is_on_curve()) && !key.is_private();
} catch (const InputError&) {
  return false;
} catch (const CommandError&) {
  return false;  // whoever reads it next says why it cannot be read
}

class RecipientKeys {
 public:
  RecipientKeys(Context& context, std::vector<KeyType> types)
      : context_(&context), loader_(context, Purpose::recipients, std::move(types)) {}

  void add_file(const std::string& path);
  void add_file_or_typed(const std::string& argument);
  [[nodiscard]] std::vector<crypto::Key> screened() const;

 private:
  void add(const std::string& name, ByteView file);
  void refuse_revoked() const;

  Context* context_;
  KeyLoader loader_;
  std::vector<crypto::Key> keys_;
  std::vector<std::string> names_;                              // the file of each
  std::vector<std::pair<std::string, crypto::KeyFile>> files_;  // each with its name
};

void RecipientKeys::add_file(const std::string& path) {
  loader_.load_bytes(path, [&](const std::string& name, ByteView file) { add(name, file); });
}

// Whoever can write to the folder must not be able to take a recipient's place.
void RecipientKeys::add_file_or_typed(const std::string& argument) {
  const Likeness likeness = likeness_of(argument);
  if (is_there(argument)) {
    if (likeness != Likeness::key) return add_file(argument);
    throw CommandError(name_of_typed(argument) + " is both a recipient and the name of a file",
                       "for the file, give it with -R; for the recipient, move the file away");
  }
  if (argument == "ssh-rsa" || argument == "ssh-ed25519")
    throw UsageError(argument + " is only the start of an SSH key", "put the whole line in quotes");
  if (likeness == Likeness::file) return add_file(argument);
  const std::string name = name_of_typed(argument);
  concerning(name, [&] { add(name, bytes_of(argument)); });
}

void RecipientKeys::add(const std::string& name, ByteView file) {
  const std::vector<crypto::Key>& found =
      files_.emplace_back(name, loader_.keys_in(name, file)).second.keys;
  keys_.insert(keys_.end(), found.begin(), found.end());
  names_.resize(keys_.size(), name);
  if (found.size() > 1)
    context_->console.note(name + " names " + std::to_string(found.size()) + " recipients");
}

// Each file has left out the keys that it revokes, but another may still name one.
void RecipientKeys::refuse_revoked() const {
  for (const auto& [name, file] : files_) {
    const auto key = std::ranges::find_if(keys_, std::bind_front(&crypto::KeyFile::revokes, &file));
    if (key == keys_.end()) continue;
    throw CommandError(name + " revokes the key " + key->fingerprint() + ", which " +
                           names_[static_cast<std::size_t>(key - keys_.begin())] + " names",
                       "remove that key or its @revoked line, whichever is out of date");
  }
}

std::vector<crypto::Key> RecipientKeys::screened() const {
  if (keys_.size() > crypto::max_recipients) {
    throw CommandError("that is past the limit of " + std::to_string(crypto::max_recipients) +
                       " recipients");
  }
  refuse_revoked();
  refuse_breakable(*context_, keys_, names_);
  return keys_;
}

}  // namespace

void RecipientOptions::declare(Command& command) {
  command.bind(
      {"-r,--recipient", "PUBLIC", "Who may decrypt: a file of keys, or age1... or an SSH line"},
      arguments);
  command.bind({"-R,--recipients-file", "FILE", "The same, and always a file"}, paths);
}

std::vector<crypto::Key> RecipientOptions::load(Context& context,
                                                std::vector<KeyType> types) const {
  RecipientKeys keys(context, std::move(types));
  for (const std::string& argument : arguments) keys.add_file_or_typed(argument);
  for (const std::string& path : paths) keys.add_file(path);
  return keys.screened();
}

crypto::age::Recipients age_recipients(std::span<const crypto::Key> keys) {
  crypto::age::Recipients all;
  for (const crypto::Key& key : keys) all.push_back(crypto::age::KeyPair::of(key).recipient);
  return all;
}

void refuse_recipients_among(std::span<const std::string> inputs, const Context& context) {
  for (const std::string& path : inputs) {
    if (!is_a_recipient_key(path, context)) continue;
    throw UsageError(
        path + " is a public key, and would be encrypted as the input",
        "each recipient needs its own -r; to encrypt this file, write < " + shell_word(path));
  }
}

}  // namespace totient::app
