#include "keys/foreign.hpp"

#include <array>
#include <string>
#include <utility>

#include "keys/pem.hpp"

namespace totient::crypto {
namespace {

struct Description {
  const char* thing;
  const char* hint;
};

Description describe(Foreign kind) {
  switch (kind) {
    case Foreign::other_algorithm:
      return {"an EC, Ed25519, DSA or other non-RSA key",
              "no command makes an RSA key of it; `totient keygen` makes a new one"};
    case Foreign::other_protection:
      return {"a key protected by an old or rare cipher",
              "`openssl pkcs8 -topk8 -provider default -provider legacy -in FILE -out NEW` "
              "protects it anew"};
    case Foreign::other_ssh_protection:
      return {"an OpenSSH key protected by a rare cipher",
              "`ssh-keygen -p -Z aes256-ctr -f COPY` converts a copy of it"};
    case Foreign::ssh_certificate:
      return {"an OpenSSH certificate", "use the .pub file that it was made from"};
    case Foreign::ssh2_private_key:
      return {"a private key of the commercial SSH2", "`ssh-keygen -i -f FILE` converts it"};
    case Foreign::pkcs12:
      return {"a PKCS#12 bundle", "`openssl pkcs12 -in FILE -out KEY.pem` extracts its key"};
    case Foreign::putty_key:
      return {"a PuTTY key", "`puttygen FILE -O private-openssh -o KEY.pem` converts it"};
    case Foreign::xml_key:
      return {"a .NET XML key",
              "in .NET, FromXmlString and then ExportPkcs8PrivateKeyPem convert it"};
    case Foreign::pgp_key:
      return {"a PGP key",
              "`gpg --export-ssh-key ID` prints its public half, if it can authenticate"};
    case Foreign::age_key:
      return {"one of age's own keys", "use it with age, or use an RSA key here"};
    case Foreign::certificate_request:
      return {"a certificate request or a revocation list",
              "`openssl req -in FILE -pubkey -noout` prints a request's key"};
    case Foreign::dh_parameters:
      return {"a set of DH parameters",
              "`totient keygen dh --params FILE` makes a key in that group"};
    case Foreign::cms_file:
      return {"a CMS or PKCS#7 file",
              "if it is encrypted, the key and the file have changed places; `openssl pkcs7 "
              "-print_certs` lists the certificates of a .p7b"};
    case Foreign::age_file:
      break;
  }
  return {"an encrypted file", "the key and the file may have changed places"};
}

}  // namespace

ForeignError::ForeignError(Foreign kind)
    : InputError(std::string("this is ") + describe(kind).thing +
                     (kind < Foreign::certificate_request ? ", which totient does not read"
                                                          : ", not a key"),
                 describe(kind).hint),
      kind_(kind) {}

const char* ForeignError::thing() const { return describe(kind_).thing; }

std::optional<ForeignError> find_foreign(std::string_view text) {
  // First, because the header of an age file may name any kind of key.
  if (text.starts_with("age-encryption.org/")) return ForeignError(Foreign::age_file);
  static constexpr std::array<std::pair<std::string_view, Foreign>, 5> telltales{
      {{"PuTTY-User-Key-File", Foreign::putty_key},
       {"<RSAKeyValue", Foreign::xml_key},
       {"KEY BLOCK-----", Foreign::pgp_key},
       {"AGE-SECRET-KEY-", Foreign::age_key},
       {"BEGIN AGE ENCRYPTED FILE", Foreign::age_file}}};
  for (const auto& [telltale, kind] : telltales) {
    if (pem::find(text, {telltale}) != std::string_view::npos) return ForeignError(kind);
  }
  return std::nullopt;
}

}  // namespace totient::crypto
