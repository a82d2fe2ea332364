#include "cli/file_keys.hpp"

namespace totient::app {
namespace {

using crypto::Key;

Need need_for(Direction direction) {
  return direction == Direction::encrypt ? Need::public_key : Need::anything;
}

std::vector<Key> usable_keys(const Context& context, const std::string& path,
                             const crypto::KeyFile& file, Direction direction) {
  const Need need = need_for(direction);
  std::vector<Key> usable;
  std::vector<std::pair<const Key*, InputError>> refused;
  for (const Key& key : file.keys) {
    try {
      (direction == Direction::encrypt ? key.rsa_public() : key.rsa_private().public_key())
          .require_may_encrypt();
      usable.push_back(key);
    } catch (const InputError& error) {
      refused.emplace_back(&key, error);
    }
  }
  if (usable.empty()) throw InputError(refused.at(0).second);
  for (const auto& [key, error] : refused) {
    context.report_skipped(path, "the key " + key->fingerprint() + ": " + error.what(), need);
  }
  if (direction == Direction::encrypt && usable.size() > 1) {
    context.note(path + " names " + std::to_string(usable.size()) + " recipients");
  }
  return usable;
}

}  // namespace

crypto::cms::Keys load_file_keys(Context& context, const std::vector<std::string>& key_paths,
                                 const std::string& secret_path, Direction direction) {
  crypto::cms::Keys keys;
  const WeakKeys weak = direction == Direction::encrypt ? WeakKeys::refuse : WeakKeys::warn;
  for (const std::string& path : key_paths) {
    const std::vector<Key> usable = context.load_keys(
        path, need_for(direction), weak,
        [&](const crypto::KeyFile& file) { return usable_keys(context, path, file, direction); });
    keys.rsa.insert(keys.rsa.end(), usable.begin(), usable.end());
  }
  if (!secret_path.empty()) {
    Input file = context.open_input(secret_path);
    keys.secret = concerning(file.name(), [&] {
      return crypto::cms::parse_secret(file.read_limited(crypto::max_key_file_size));
    });
  }
  return keys;
}

}  // namespace totient::app
