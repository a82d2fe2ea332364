#include "cli/endings.hpp"

#include <algorithm>
#include <array>
#include <filesystem>

#include "base/argument_text.hpp"
#include "totient/crypto/text.hpp"

namespace totient::app {
namespace {

struct Format {
  std::string_view endings;  // each is followed by a space
  const char* thing;
  const char* command = nullptr;  // that writes it
  std::optional<Written> written = {};
  // Any document may have the ending, so it says something only of a key or a certificate.
  bool is_general = false;
};

constexpr auto formats = std::to_array<Format>({
    {".age ", "an age file", "encrypt --format age", Written::age_file},
    {".cms .p7m .p7e ", "a CMS file", "encrypt --format cms", Written::cms_file},
    {".p7s .p7b .p7c ", "signed CMS"},
    {".smime ", "S/MIME"},
    {".gpg .pgp ", "a PGP file"},
    {".p12 .pfx .pkcs12 ", "PKCS#12", "key convert --format pkcs12"},
    {".jks .jceks .keystore ", "a Java keystore"},
    {".ppk ", "a PuTTY key", "key convert --format putty"},
    {".jwk ", "a JWK", "key convert --format jwk"},
    {".jwks ", "a JWK set", "key public --format jwks"},
    {".csr .p10 ", "a certificate request", "cert request", Written::request},
    {".crt .cer .cert ", "a certificate", "cert self-sign", Written::certificate},
    {.endings = ".json ",
     .thing = "JSON",
     .command = "key convert --format jwk",
     .is_general = true},
    {.endings = ".xml ", .thing = "XML", .command = "key convert --format xml", .is_general = true},
    {.endings = ".der ", .thing = "binary DER", .is_general = true},
});

struct Default {
  const char* thing;
  const char* way_on;
};

// In the order of Written.
constexpr auto defaults = std::to_array<Default>({
    {"an age file", "choose the format with --format"},
    {"a CMS file", "give --format cms to keep this name"},
    {"a signature that is not in that format", "choose the format with --format"},
    {"a bare RSA block", "redirect the output"},
    {"a PKCS#8 key in PEM", "convert the key afterwards, with `totient key convert`"},
    {"a PKCS#8 key", "choose the format with --format or --der"},
    {"a bare public key", "choose the format with --format or --der"},
    {"a certificate request", "give --der for DER"},
    {"a certificate", "for DER, use `cert self-sign --der` or `openssl x509 -outform DER`"},
    {"DH parameters", "give --der for DER"},
});

}  // namespace

void require_fitting_ending(const std::string& path, Written written, bool is_der) {
  const std::string ending = crypto::lower_case(std::filesystem::path(path).extension().string());
  const auto* const format = std::ranges::find_if(formats, [&](const Format& each) {
    return !ending.empty() && each.endings.find(ending + ' ') != std::string_view::npos;
  });
  if (format == formats.end() || format->written == written || (is_der && ending == ".der")) return;
  if (format->is_general && written < Written::new_key) return;

  const Default& output = defaults.at(static_cast<std::size_t>(written));
  std::string hint = std::string("use another name, or ") + output.way_on;
  if (format->command != nullptr)
    hint += std::string("; `totient ") + format->command + "` writes " + format->thing;
  throw UsageError(path + " is a name for " + format->thing + ", but the output would be " +
                       output.thing + (written > Written::new_key && !is_der ? " in PEM" : ""),
                   hint);
}

}  // namespace totient::app
