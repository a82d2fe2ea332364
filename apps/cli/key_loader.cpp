#include "cli/key_loader.hpp"

#include "cli/problems.hpp"

namespace totient::app {

void warn_if_weak(const std::string& name, std::size_t bits) {
  if (bits >= crypto::min_strong_bits) return;
  warn(name + " is a weak key: it has " + std::to_string(bits) + " bits, and the minimum is " +
       std::to_string(crypto::min_strong_bits));
}

KeyLoader::KeyLoader(Context& context, KeyUse use, Kid kid)
    : context_(&context), use_(use), kid_(kid) {
  if (kid == Kid::name) context.is_kid_idle = false;
}

crypto::Settings KeyLoader::settings() const {
  return {context_->engine(), context_->options.allow_weak || use_ <= KeyUse::decrypting};
}

void KeyLoader::heed_kid(const crypto::Key& key) {
  const std::optional<std::string>& wanted = context_->options.kid;
  const std::optional<std::string>& kid = key.details().kid;
  if (!wanted || !kid || kid_ == Kid::name) return;
  if (kid != wanted) {
    throw InputError(Error::Code::no_matching_key,
                     "its kid is \"" + *kid + "\", and not \"" + *wanted + '"');
  }
  context_->is_kid_idle = false;
}

void KeyLoader::screen(const std::string& name, const crypto::Key& key) const {
  if (use_ == KeyUse::encrypting || use_ == KeyUse::signing)
    refuse_breakable(*context_, {&key, 1}, {&name, 1});
}

// A passphrase that was given is tried, since the key itself is surer than a certificate beside it.
template <class Keys>
Keys KeyLoader::parse_as(const std::string& name, ByteView file, Need need) {
  using Unlock = crypto::KeyFile::Unlock;
  const Unlock when = context_->passphrases.given().empty() ? Unlock::if_needed : Unlock::always;
  Keys keys;
  passphrase_ = context_->passphrases.unlock(name, "key", [&](const crypto::AskPassphrase& ask) {
    keys = Keys::read(file, {settings(), ask, need, when, context_->options.kid});
  });
  for (const std::string& item : keys.skipped) warn(name + ": skipped " + item);
  for (const crypto::Key& key : keys.keys) {
    heed_kid(key);
    const crypto::KeyDetails& details = key.details();
    const bool signs = use_ == KeyUse::signing;
    if (use_ != KeyUse::describing && use_ != KeyUse::other &&
        details.use == (signs ? "enc" : "sig")) {
      warn(name + ": the key " + (details.kid ? '"' + *details.kid + "\" " : "") +
           R"(has "use": ")" + details.use + "\", but is being used for " +
           (signs ? "signatures" : "encryption"));
    }
    warn_if_weak(name, key.bits());
    if (key.is_private()) context_->arithmetic.warn_if_leaking();
  }
  return keys;
}

crypto::KeyFile KeyLoader::parse_keys(const std::string& name, ByteView file, Need need) {
  return parse_as<crypto::KeyFile>(name, file, need);
}

crypto::age::KeyRing KeyLoader::parse_key_ring(const std::string& name, ByteView file, Need need) {
  return parse_as<crypto::age::KeyRing>(name, file, need);
}

crypto::KeyListing KeyLoader::list_keys(const std::string& name, ByteView file) {
  crypto::KeyListing listing;
  context_->passphrases.unlock(name, "key", [&](const crypto::AskPassphrase& ask) {
    listing = crypto::KeyListing::read(
        file, {.settings = settings(), .ask = ask, .kid = context_->options.kid});
  });
  for (const crypto::KeyListing::Entry& entry : listing.entries) {
    if (entry.is_sound()) {
      heed_kid(entry.key());
    } else {
      context_->is_kid_idle = false;  // the fault of the entry is what the user needs to hear
    }
  }
  for (const std::string& item : listing.skipped) warn(name + ": skipped " + item);
  return listing;
}

std::optional<crypto::dh::Group> KeyLoader::parse_group(const std::string& name,
                                                        ByteView file) const {
  std::optional<crypto::dh::Group> group = [&] {
    const Activity testing = context_->console.activity("testing the group");
    return crypto::parse_dh_parameters(file, settings());
  }();
  if (group) warn_if_weak(name, group->bits());
  return group;
}

}  // namespace totient::app
