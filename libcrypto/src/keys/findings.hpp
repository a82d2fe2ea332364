#pragma once

#include <functional>
#include <map>

#include "keys/certificate.hpp"
#include "keys/foreign.hpp"
#include "keys/reading.hpp"

namespace totient::crypto {

/// Gathers what one file holds, and decides which keys it stands for. A `place` is such as "line
/// 3".
class Findings {
 public:
  explicit Findings(Reading& reading) : reading_(&reading) {}

  /// What is foreign is skipped. Any other error passes through, since a damaged key was meant to
  /// be used.
  void add(const std::string& place, const std::function<Key()>& decode);
  /// Any container.
  void add_binary(const std::string& place, ByteView bytes);
  /// An error that matters only if the file has no private key.
  void add_damaged_certificate(const std::string& place, const InputError& error);
  void skip(const std::string& place, const std::string& reason);

  /// Throws if there is no key.
  KeyFile finish() &&;

 private:
  void catching_foreign(const std::string& place, const std::function<void()>& action);
  void merge(Key key);
  void add_certificates();

  Reading* reading_;
  KeyFile file_;
  std::map<std::string, std::size_t> index_by_fingerprint_;
  std::vector<std::pair<std::string, Certificate>> certificates_;
  std::optional<ForeignError> foreign_;
  std::optional<InputError> damaged_certificate_;
};

}  // namespace totient::crypto
