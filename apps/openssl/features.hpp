// What `totient interop` tries.
#pragma once

#include <string>
#include <vector>

namespace totient::app {

/// Each line is a command of `totient` or `openssl`, which must succeed, or `cmp A B`. Before a
/// command,
///
///     !    says that it must refuse
///     ?    says that if it refuses, this OpenSSL lacks the feature
///
/// `@NAME` is a file of this script's own, and `%NAME` one that all share.
using Script = std::vector<std::string>;

/// In each script, one program makes something and the other takes it. Either may be empty.
struct Feature {
  std::string name;
  Script from_openssl;
  Script from_totient;
};

/// Makes %theirs.pem with OpenSSL and %ours.pem with totient, each with its .pub.pem.
Feature rsa_key_generation();

/// These need those keys, and these files:
///
///     %message, %other       short enough for an RSA block
///     %document              longer
///     %passphrase            a line of text
///     %secret                `secret_in_hex`
///     %zero1.pem, %zero2.pem DH keys whose shared value starts with a zero byte, each with its
///     .pub.pem
std::vector<Feature> other_features(const std::string& secret_in_hex);

}  // namespace totient::app
