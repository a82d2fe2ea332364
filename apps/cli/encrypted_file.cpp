#include "cli/encrypted_file.hpp"

#include <algorithm>

#include "totient/crypto/cms.hpp"
#include "totient/crypto/sshsig.hpp"

namespace totient::app {
namespace {

bool is_key_file(ByteView file) try {
  const crypto::KeyFile::Query query{.purpose = crypto::KeyFile::Purpose::description};
  return std::ranges::any_of(crypto::KeyListing::read(file, query).rows, [](const auto& row) {
    return row.key || row.fault->code() == Error::Code::weak_key;
  });
} catch (const InputError& error) {
  return error.code() == Error::Code::passphrase_needed || error.code() == Error::Code::unsupported;
}

[[noreturn]] void refuse_foreign(const std::string& thing, const std::string& hint) {
  throw InputError(Error::Code::wrong_kind, "this is " + thing + ", and not an age or CMS file",
                   hint);
}

}  // namespace

bool is_cms_and_not_foreign(ByteView start) {
  if (crypto::cms::is_cms(start)) return true;
  const std::string_view text = text_of(start);
  if (text.find("BEGIN AGE") != std::string_view::npos) return false;
  if (text.starts_with("Salted__") || text.starts_with("U2FsdGVkX1")) {
    const std::string command = text[0] == 'U' ? "`openssl enc -d -a`" : "`openssl enc -d`";
    refuse_foreign("a file of `openssl enc`",
                   command + " opens it, with the options that it was made with");
  }
  if (text.starts_with("-----BEGIN PGP MESSAGE"))
    refuse_foreign("a PGP message", "`gpg -d` opens it");
  if (crypto::sshsig::is_signature(bytes_of(text.substr(0, 100)))) {
    refuse_foreign(
        "an SSH signature",
        "`totient verify -k PUBLIC -s SIG FILE` checks it against the file that was signed");
  }
  if (!text.starts_with("age-encryption.org/") && is_key_file(start))
    refuse_foreign(
        "a key or a certificate",
        "`totient key show` describes it; or the key and the file may have changed places");
  return false;
}

}  // namespace totient::app
