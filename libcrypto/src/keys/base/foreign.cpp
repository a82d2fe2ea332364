#include "keys/base/foreign.hpp"

#include <array>
#include <utility>

namespace totient::crypto {
namespace {

struct Description {
  const char* thing;
  const char* hint;
};

Description describe(Foreign kind) {
  switch (kind) {
    case Foreign::other_protection:
      return {"a key protected by an old or rare cipher",
              "`openssl pkcs8 -topk8 -provider default -provider legacy -in FILE -out NEW` "
              "protects it anew"};
    case Foreign::other_ssh_protection:
      return {"an OpenSSH key protected by a rare cipher",
              "`ssh-keygen -p -Z aes256-ctr -f COPY` converts a copy of it"};
    case Foreign::ssh_certificate:
      return {"an OpenSSH certificate", "use the .pub file that it was made from"};
    case Foreign::ssh1_key:
      return {"a key of SSH protocol 1", "`totient keygen` makes a new key"};
    case Foreign::ssh2_private_key:
      return {"a private key of the commercial SSH2", "`ssh-keygen -i -f FILE` converts it"};
    case Foreign::java_keystore:
      return {"a Java keystore",
              "`keytool -importkeystore` turns it into PKCS#12, which totient reads"};
    case Foreign::windows_key:
      return {"a Windows key blob or PVK file",
              "`openssl rsa -inform MSBLOB -in FILE`, or -inform PVK, converts it"};
    case Foreign::pgp_key:
      return {"a PGP key",
              "`gpg --export-ssh-key ID` prints its public half, if it can authenticate"};
    case Foreign::revocation_list:
      return {"a certificate revocation list", ""};
    case Foreign::dh_parameters:
      return {"a set of DH parameters",
              "`totient keygen dh --params FILE` makes a key in that group"};
    case Foreign::dsa_parameters:
      return {"a set of DSA parameters", "`totient dh params` writes parameters for DH"};
    case Foreign::ec_parameters:
      return {"a set of EC parameters", ""};
    case Foreign::cms_file:
      return {"a CMS or PKCS#7 file",
              "if it is encrypted, the key and the file have changed places; `totient cert "
              "extract` writes the certificates of a .p7b"};
    case Foreign::age_file:
      return {"an encrypted file", "the key and the file may have changed places"};
    case Foreign::other_asn1:
      break;
  }
  return {"ASN.1 data of another kind", "`openssl asn1parse` shows what it holds"};
}

// A name that ends in a dot or a dash stands for all that begin with it.
constexpr auto key_types = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"1.2.840.113549.1.1.", "an RSA key"},
    {"ssh-rsa", "an RSA key"},
    {"RSA", "an RSA key"},
    {"1.2.840.113549.1.3.1", "a DH key"},
    {"1.2.840.10046.2.1", "a DH key"},
    {"2.25.301568545338333560276796819671518047445", "a Fiat-Shamir key"},
    {"1.2.840.10045.2.1", "an EC key"},
    {"ecdsa-sha2-", "an EC key (ECDSA)"},
    {"EC", "an EC key"},
    {"1.2.840.10040.4.1", "a DSA key"},
    {"ssh-dss", "a DSA key"},
    {"DSA", "a DSA key"},
    {"1.3.101.110", "an X25519 key"},
    {"X25519", "an X25519 key"},
    {"1.3.101.111", "an X448 key"},
    {"X448", "an X448 key"},
    {"1.3.101.112", "an Ed25519 key"},
    {"ssh-ed25519", "an Ed25519 key"},
    {"Ed25519", "an Ed25519 key"},
    {"1.3.101.113", "an Ed448 key"},
    {"Ed448", "an Ed448 key"},
    {"sk-ssh-ed25519@openssh.com", "an Ed25519 key on a security token"},
    {"sk-ecdsa-", "an EC key (ECDSA) on a security token"},
    {"2.16.840.1.101.3.4.4.", "an ML-KEM key"},
    {"2.16.840.1.101.3.4.3.17", "an ML-DSA key"},
    {"2.16.840.1.101.3.4.3.18", "an ML-DSA key"},
    {"2.16.840.1.101.3.4.3.19", "an ML-DSA key"},
    {"2.23.133.10.1.", "a TPM key"},
    {"oct", "a symmetric key"},
});

}  // namespace

ForeignError::ForeignError(const std::string& thing, const char* hint, bool is_key)
    : InputError(is_key ? Code::unsupported : Code::wrong_kind,
                 "this is " + thing + ", " + (is_key ? "which totient does not read" : "not a key"),
                 hint),
      thing_(thing),
      is_key_(is_key) {}

ForeignError::ForeignError(Foreign kind)
    : ForeignError(describe(kind).thing, describe(kind).hint, kind < Foreign::revocation_list) {
  kind_ = kind;
}

ForeignError ForeignError::other_key(const std::string& thing) {
  return {thing, "no command converts a non-RSA key to RSA; `totient keygen` makes a new one",
          true};
}

ForeignError ForeignError::other_age_key(const std::string& thing) {
  return {thing, "use it with age itself; totient takes X25519, ssh-ed25519 and RSA keys", true};
}

ForeignError ForeignError::no_key(const std::string& thing) { return {thing, "", false}; }

std::string key_of_type(std::string_view type) {
  for (const auto& [name, thing] : key_types) {
    const bool is_family = name.ends_with('.') || name.ends_with('-');
    if (is_family ? type.starts_with(name) : type == name) return std::string(thing);
  }
  constexpr std::size_t longest_shown = 64;
  return "a key of the type " + std::string(type.substr(0, longest_shown));
}

std::string a_key_of(KeyType type) {
  return (type == KeyType::dh || type == KeyType::fs ? "a " : "an ") + name_of(type) + " key";
}

void refuse_type(KeyType found, KeyType wanted) {
  const std::string what = "this is " + a_key_of(found);
  if (found < KeyType::x25519)
    throw InputError(Error::Code::wrong_kind, what + ", but " + a_key_of(wanted) + " is needed");
  throw InputError(Error::Code::wrong_kind,
                   what + ", which totient uses only to encrypt and decrypt age files",
                   "this needs " + a_key_of(wanted) + ", which `totient keygen` makes");
}

void refuse_public_key() {
  throw InputError(Error::Code::wrong_kind, "this is a public key, but the private key is needed",
                   "use the private file of the pair, which only its owner has");
}

}  // namespace totient::crypto
