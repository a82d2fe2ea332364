#include "openssl/provider_setup.hpp"

#include <strings.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <filesystem>
#include <sstream>

#include "openssl/configuration.hpp"

namespace totient::app {
namespace {

constexpr const char* preference = "?provider=totient";
constexpr const char* how_to_turn_on =
    "write one with `totient provider config --extend /etc/ssl/openssl.cnf -o FILE`, and set "
    "OPENSSL_CONF to FILE";

// Sections in the order in which they were first written to.
class Additions {
 public:
  // `value` is as it will be written.
  void set(const std::string& section, const std::string& name, const std::string& value) {
    auto found = std::ranges::find(sections_, section, &Lines::first);
    if (found == sections_.end()) found = sections_.emplace(found, section, "\n");
    const std::string line = name + " = " + value + '\n';
    if (found->second.find('\n' + line) == std::string::npos) found->second += line;
  }

  [[nodiscard]] std::string text() const {
    std::string text;
    for (const auto& [section, lines] : sections_)
      text.append("\n[").append(section).append("]").append(lines);
    return text;
  }

 private:
  using Lines = std::pair<std::string, std::string>;

  std::vector<Lines> sections_;
};

// OpenSSL 3.0 takes any value for yes, and later versions only these.
bool is_activated(const Configuration& configuration, const std::string& section) {
  const std::string value = configuration.value(section, "activate").value_or("");
  return std::ranges::any_of(std::array{"1", "yes", "true", "on"},
                             [&](const char* yes) { return strcasecmp(value.c_str(), yes) == 0; });
}

// Around the line that includes the base. All that can goes before it, so that whatever the base
// says wins, now or after it is edited. That may turn the provider off, but never undoes a policy.
struct Extension {
  Additions before;
  Additions after;
};

// Reuses each section that `base` has on the way, so that its other settings hold.
void add_to_entry_point(Extension& extension, const Configuration& base,
                        const std::string& entry_point) {
  const auto section_for = [&](const std::string& section, const std::string& name,
                               const std::string& fresh) {
    const std::optional<std::string> known = base.value(section, name);
    if (!known) extension.before.set(section, name, fresh);
    return known.value_or(fresh);
  };
  const std::string start = section_for("default", entry_point, "totient_init");
  const std::string providers = section_for(start, "providers", "totient_providers");
  const std::string algorithms = section_for(start, "alg_section", "totient_algorithms");

  // Once any provider is activated, OpenSSL no longer loads its default one unasked.
  const auto is_on = [&](const auto& provider) {
    return is_activated(base, *base.value(providers, provider.first));
  };
  if (std::ranges::none_of(base.section(providers), is_on)) {
    const std::string section = section_for(providers, "default", "totient_default_provider");
    (base.value(section, "activate") ? extension.after : extension.before)
        .set(section, "activate", "1");
  }
  extension.before.set(providers, "totient", "totient_provider");

  const std::string properties = base.value(algorithms, "default_properties").value_or("");
  if (properties.find("fips") != std::string::npos || base.value(algorithms, "fips_mode") ||
      base.value(providers, "fips"))
    throw Error("the configuration is one for FIPS, under which the provider stands aside");
  if (properties.find(preference) != std::string::npos) return;
  if (properties.find("provider") != std::string::npos)
    throw Error("the configuration prefers a provider already: default_properties = " + properties);
  if (properties.empty()) return extension.before.set(algorithms, "default_properties", preference);
  // The first keeps the second valid if the base should lose its line. No algorithm has that
  // property.
  extension.before.set(algorithms, "default_properties", "?totient.placeholder");
  extension.after.set(algorithms, "default_properties",
                      std::string("${default_properties},") + preference);
}

// As `openssl version -d` prints them: OPENSSLDIR: "/usr/lib/ssl"
std::string folder_of(const OpenSslProgram& openssl, const char* option) {
  const std::string line = openssl.run({"version", option}).first_line();
  const std::size_t start = line.find('"') + 1;
  return line.substr(start, line.rfind('"') - start);
}

std::string configuration_path(const OpenSslProgram& openssl) {
  // NOLINTNEXTLINE(concurrency-mt-unsafe): nothing changes the environment
  const char* const variable = std::getenv("OPENSSL_CONF");
  return variable != nullptr ? variable : folder_of(openssl, "-d") + "/openssl.cnf";
}

Error why_not_loaded(const OpenSslProgram& openssl) {
  const std::string path = configuration_path(openssl);
  if (!std::filesystem::exists(path))
    return {"its configuration, " + path + ", does not exist", how_to_turn_on};

  const Configuration configuration(path);
  std::optional<std::string> section = "default";
  for (const char* name : {"openssl_conf", "providers", "totient"}) {
    if (section) section = configuration.value(*section, name);
  }
  if (!section)
    return {"its configuration, " + path + ", does not name the provider", how_to_turn_on};
  if (!is_activated(configuration, *section))
    return {path + " does not activate the provider",
            "add `activate = 1` to its section [" + *section + ']'};

  // NOLINTNEXTLINE(concurrency-mt-unsafe): nothing changes the environment
  const char* const variable = std::getenv("OPENSSL_MODULES");
  const std::filesystem::path folder = variable != nullptr ? variable : folder_of(openssl, "-m");
  const std::string module =
      folder / configuration.value(*section, "module").value_or("totient.so");
  if (!exists(std::filesystem::path(module)))
    return {"the module " + module + " does not exist",
            "`totient provider config` gives the path in this installation"};
  std::istringstream errors(openssl.run({"list", "-providers", "-provider", module}).output);
  for (std::string line; std::getline(errors, line);) {
    if (const std::size_t at = line.find("filename("); at != std::string::npos)
      return Error("OpenSSL cannot load the module: " + line.substr(line.find("): ", at) + 3));
  }
  return {"OpenSSL did not load the module, though " + path + " names it",
          "look for a mistake elsewhere in that file"};
}

}  // namespace

// A build folder has it beside the command.
std::string provider_module() {
  const std::filesystem::path folder = std::filesystem::path(own_program()).parent_path();
  for (const char* place : {TOTIENT_COMMAND_TO_MODULES, "provider"}) {
    const std::filesystem::path module = (folder / place / "totient.so").lexically_normal();
    if (exists(module)) return module;
  }
  throw Error("this installation of totient has no provider module",
              "it is built when the headers of OpenSSL 3 or later are found; Debian has them in "
              "libssl-dev");
}

std::string provider_configuration(const GlobalOptions& options,
                                   const std::optional<std::string>& extended) {
  const Configuration base = extended ? Configuration(*extended) : Configuration();
  Extension extension;
  for (const char* entry_point : {"openssl_conf", "nodejs_conf"})
    add_to_entry_point(extension, base, entry_point);
  Additions& own = extension.before;
  own.set("totient_provider", "module", Configuration::quoted(provider_module()));
  own.set("totient_provider", "activate", "1");
  if (options.kernel) own.set("totient_provider", "kernel", *options.kernel);
  if (options.self_check) own.set("totient_provider", "self-check", *options.self_check);

  // Without this, `openssl x509` in 4.0 takes the names above for extensions, and fails.
  if (!base.section("default").contains("extensions")) {
    own.set("default", "extensions", "totient_x509_extensions");
    own.set("totient_x509_extensions", "subjectKeyIdentifier", "hash");
  }

  std::string text =
      "# Makes OpenSSL use totient for RSA and DH. Set OPENSSL_CONF to this file.\n" +
      extension.before.text();
  if (extended) {
    text +=
        "\n# What this file says wins over the above. After changing it, run `totient provider "
        "status`.\n"
        "[default]\n.include " +
        Configuration::quoted(std::filesystem::absolute(*extended).string()) + '\n';
  }
  return text + extension.after.text();
}

std::optional<std::string> provider_status(const OpenSslProgram& openssl) {
  std::istringstream lines(openssl.run({"list", "-providers", "-verbose"}).output);
  constexpr std::string_view label = "build info: ";
  bool is_ours = false;
  for (std::string line; std::getline(lines >> std::ws, line);) {
    if (line.starts_with("name: ")) is_ours = line == "name: totient";
    if (is_ours && line.starts_with(label)) return line.substr(label.size());
  }
  return std::nullopt;
}

Error why_provider_is_unused(const OpenSslProgram& openssl) {
  const std::optional<std::string> status = provider_status(openssl);
  if (!status) return why_not_loaded(openssl);
  if (status->starts_with("standing aside"))
    return Error("the provider is loaded, but is " + *status);
  return {"the provider is loaded, but OpenSSL does not prefer it",
          std::string("the configuration needs an alg_section with `default_properties = ") +
              preference + '`'};
}

}  // namespace totient::app
