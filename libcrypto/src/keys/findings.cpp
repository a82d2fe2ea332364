#include "keys/findings.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "keys/containers.hpp"
#include "keys/protected.hpp"
#include "keys/ssh.hpp"

namespace totient::crypto {

void Findings::catching_foreign(const std::string& place, const std::function<void()>& action) {
  try {
    action();
  } catch (const ForeignError& error) {
    if (error.is_key()) skip(place, error.thing());
    if (!foreign_ || (error.is_key() && !foreign_->is_key())) foreign_ = error;
  }
}

void Findings::add(const std::string& place, const std::function<Key()>& decode) {
  catching_foreign(place, [&] { merge(decode()); });
}

void Findings::add_binary(const std::string& place, ByteView bytes) {
  catching_foreign(place, [&] {
    if (ssh::is_private_key(bytes)) return merge(ssh::decode_private(bytes, *reading_));
    const Container container = classify(bytes);
    if (container == Container::certificate) {
      certificates_.emplace_back(place, Certificate(bytes));
      return;
    }
    merge(container == Container::encrypted_pkcs8 ? decode_encrypted_pkcs8(bytes, *reading_)
                                                  : decode_container(bytes, reading_->settings()));
  });
}

void Findings::add_damaged_certificate(const std::string& place, const InputError& error) {
  skip(place, "a damaged certificate");
  damaged_certificate_ = error;
}

void Findings::skip(const std::string& place, const std::string& reason) {
  file_.skipped.push_back(place + ": " + reason);
}

// A key may be repeated, or stand beside its public half or its certificate. Most files have one
// key, and are spared its fingerprint, which for DH costs an exponentiation.
void Findings::merge(Key key) {
  std::vector<Key>& keys = file_.keys;
  if (keys.empty()) return keys.push_back(std::move(key));
  if (index_by_fingerprint_.empty()) index_by_fingerprint_[keys[0].fingerprint()] = 0;
  const auto [entry, is_new] = index_by_fingerprint_.try_emplace(key.fingerprint(), keys.size());
  if (is_new) return keys.push_back(std::move(key));

  Key& known = keys[entry->second];
  if (key.is_private()) std::swap(known, key);
  KeyOrigin origin = known.origin();
  if (!origin.certificate) origin.certificate = key.origin().certificate;
  known = known.with_origin(std::move(origin));
}

// A chain stands for its leaf. To take the rest as recipients would let the authorities decrypt.
void Findings::add_certificates() {
  std::set<Bytes> authorities;
  for (const auto& [place, certificate] : certificates_) {
    if (certificate.issuer() != certificate.subject()) authorities.insert(certificate.issuer());
  }
  for (const auto& found : certificates_) {
    if (authorities.contains(found.second.subject())) {
      skip(found.first, "the certificate of an authority in the chain");
    } else {
      add(found.first, [&] { return found.second.key(reading_->settings()); });
    }
  }
}

KeyFile Findings::finish() && {
  add_certificates();
  if (std::ranges::any_of(file_.keys, &Key::is_private)) {
    const auto is_stray = [](const Key& key) {
      return !key.is_private() && key.origin().certificate;
    };
    if (std::erase_if(file_.keys, is_stray) != 0)
      skip("a certificate", "it is not that of the private key");
  } else if (damaged_certificate_) {
    throw InputError(*damaged_certificate_);
  }
  if (!file_.keys.empty()) return std::move(file_);
  if (foreign_) refuse_foreign(foreign_->kind());
  if (!file_.skipped.empty()) throw InputError("no key can be used: " + file_.skipped[0]);
  throw InputError("no key was found in this file",
                   "a key is PEM or DER (PKCS#8, PKCS#1, SubjectPublicKeyInfo, X.509), an OpenSSH "
                   "key, or a JWK");
}

}  // namespace totient::crypto
