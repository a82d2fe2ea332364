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
  const char* way = nullptr;  // to write it
  std::optional<Written> written = {};
  // Any document may have the ending, so it says something only of a key or a certificate.
  bool is_general = false;
};

constexpr auto formats = std::to_array<Format>({
    {".age ", "an age file", "`totient encrypt --format age` writes that", Written::age_file},
    {".cms .p7m .p7e ", "a CMS file", "`totient encrypt --format cms` writes that",
     Written::cms_file},
    {".p7s .p7b .p7c ", "signed CMS", "totient does not write that format"},
    {".smime ", "S/MIME"},
    {".gpg .pgp ", "a PGP file"},
    {".p12 .pfx .pkcs12 ", "PKCS#12", "`totient key convert --format pkcs12` writes that"},
    {".jks .jceks .keystore ", "a Java keystore"},
    {".ppk ", "a PuTTY key", "`totient key convert --format putty` writes that"},
    {".jwk ", "a JWK", "`totient key convert --format jwk` writes that"},
    {".jwks ", "a JWK set", "`totient key public --format jwks` writes that"},
    {".csr .p10 ", "a certificate request", "`totient cert request` writes that", Written::request},
    {".crt .cer .cert ", "a certificate", "`totient cert self-sign` writes that",
     Written::certificate},
    {.endings = ".json ",
     .thing = "JSON",
     .way = "`totient key convert --format jwk` writes that",
     .is_general = true},
    {.endings = ".xml ",
     .thing = "XML",
     .way = "`totient key convert --format xml` writes that",
     .is_general = true},
    {.endings = ".der ",
     .thing = "binary DER",
     .way = "--der writes that, in the commands that have it",
     .is_general = true},
});

// In the order of Written.
constexpr auto written_things =
    std::to_array<const char*>({"an age file", "a CMS file", "a signature of another format",
                                "a bare RSA block", "a PKCS#8 key", "a bare public key",
                                "a certificate request", "a certificate", "DH parameters"});

}  // namespace

void require_fitting_ending(const std::string& path, Written written, bool is_der) {
  const std::string ending = crypto::lower_case(std::filesystem::path(path).extension().string());
  const auto* const format = std::ranges::find_if(formats, [&](const Format& each) {
    return !ending.empty() && each.endings.find(ending + ' ') != std::string_view::npos;
  });
  const bool is_key_or_like = written >= Written::private_key;
  if (format == formats.end() || format->written == written || (is_der && ending == ".der") ||
      (format->is_general && !is_key_or_like))
    return;
  std::string hint = "use another name";
  if (format->way != nullptr) hint += std::string("; ") + format->way;
  throw UsageError(path + " is a name for " + format->thing + ", but the output would be " +
                       written_things.at(static_cast<std::size_t>(written)) +
                       (is_key_or_like && !is_der ? " in PEM" : ""),
                   hint);
}

void require_private_name(const std::string& path) {
  const std::filesystem::path name = crypto::lower_case(path);
  if (name.extension() != ".pub" && name.stem().extension() != ".pub") return;
  throw UsageError(path + " is a name for a public key, but the output would be the private one",
                   "use another name; `totient key public` writes the half that you can share");
}

}  // namespace totient::app
