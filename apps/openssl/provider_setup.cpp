#include "openssl/provider_setup.hpp"

#include <strings.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <filesystem>
#include <sstream>

#include "base/errors.hpp"
#include "base/provider_names.hpp"

namespace totient::app {
namespace {

constexpr const char* how_to_turn_on =
    "with OPENSSL_CONF unset, write one with `totient provider config -o FILE`; then set "
    "OPENSSL_CONF to FILE";

std::string own_preference() { return std::string("?") + own_property; }

// Beside a provider that is not OpenSSL's own, the module lacks its own property.
std::string full_preference() { return "?provider=totient," + own_preference(); }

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

// Around the line that includes the base. What the base may override goes before it, so that the
// base wins, now or after it is edited. That may turn the provider off, but never undoes a policy.
struct Extension {
  Additions before;
  Additions after;
};

// OpenSSL also takes a name such as `providers.2` for a second list of providers.
void require_one_of_each(const Configuration& base, const std::string& start) {
  for (const auto& [name, value] : base.section(start)) {
    if (name.starts_with("providers.") || name.starts_with("alg_section.")) {
      throw CommandError("the configuration has `" + name + "`, which totient does not follow",
                         "name it `" + name.substr(0, name.find('.')) + '`');
    }
  }
}

void add_preference(Extension& extension, const std::string& section,
                    const std::string& properties) {
  if (properties.find(own_property) != std::string::npos) return;
  if (properties.empty())
    return extension.before.set(section, "default_properties", full_preference());
  if (properties.find("provider") != std::string::npos &&
      properties.find("?provider=totient") == std::string::npos)
    throw CommandError("the configuration prefers a provider already: default_properties = " +
                       properties);
  // The first keeps the second valid if the base should lose its line; no algorithm has that
  // property. The second does not name `provider`, since the base may come to, and OpenSSL refuses
  // a query with a name twice.
  extension.before.set(section, "default_properties", "?totient.placeholder");
  extension.after.set(section, "default_properties", "${default_properties}," + own_preference());
}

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
  require_one_of_each(base, start);
  const std::string providers = section_for(start, "providers", "totient_providers");
  const std::string algorithms = section_for(start, "alg_section", "totient_algorithms");

  const std::string properties = base.value(algorithms, "default_properties").value_or("");
  if (properties.find("fips") != std::string::npos || base.value(algorithms, "fips_mode") ||
      base.value(providers, "fips"))
    throw CommandError("the configuration is one for FIPS, under which the provider stands aside");
  add_preference(extension, algorithms, properties);

  // These two must come last, and in this order: provider/fallback.hpp says why. OpenSSL ignores a
  // name up to its dot, so the first leaves the base's own line for `default` as it is.
  extension.after.set(providers, "totient.default", "totient_fallback");
  extension.after.set(providers, "totient", "totient_provider");
}

void add_own_sections(Additions& additions, const ProviderSettings& settings) {
  for (const char* section : {"totient_fallback", "totient_provider"}) {
    additions.set(section, "activate", "1");
    additions.set(section, fallback_setting, "1");
  }
  additions.set("totient_provider", "module", Configuration::quoted(provider_module()));
  if (settings.kernel) additions.set("totient_provider", "kernel", *settings.kernel);
  if (settings.self_check) additions.set("totient_provider", "self-check", *settings.self_check);
  additions.set("totient_provider", "dh", settings.dh ? "on" : "off");
}

// As `openssl version -d` prints them: OPENSSLDIR: "/usr/lib/ssl"
std::string folder_of(const OpenSslProgram& openssl, const char* option) {
  const std::string line = openssl.run({"version", option}).first_line();
  const std::size_t start = line.find('"') + 1;
  return line.substr(start, line.rfind('"') - start);
}

Error why_not_loaded(const OpenSslProgram& openssl) {
  const std::string path = configuration_in_force(openssl.path());
  if (path.empty())
    return CommandError("OPENSSL_CONF is empty, so it reads no configuration", how_to_turn_on);
  if (!std::filesystem::exists(path))
    return CommandError("its configuration, " + path + ", does not exist", how_to_turn_on);

  const Configuration configuration(path);
  std::optional<std::string> section = "default";
  for (const char* name : {"openssl_conf", "providers", "totient"}) {
    if (section) section = configuration.value(*section, name);
  }
  if (!section)
    return CommandError("its configuration, " + path + ", does not name the provider",
                        how_to_turn_on);
  if (!is_activated(configuration, *section))
    return CommandError(path + " does not activate the provider",
                        "add `activate = 1` to its section [" + *section + ']');

  // NOLINTNEXTLINE(concurrency-mt-unsafe): nothing changes the environment
  const char* const variable = std::getenv("OPENSSL_MODULES");
  const std::filesystem::path folder = variable != nullptr ? variable : folder_of(openssl, "-m");
  const std::string module =
      folder / configuration.value(*section, "module").value_or("totient.so");
  if (!exists(std::filesystem::path(module)))
    return CommandError("the module " + module + " does not exist",
                        "`totient provider config` gives the path in this installation");
  std::istringstream errors(openssl.run({"list", "-providers", "-provider", module}).output);
  for (std::string line; std::getline(errors, line);) {
    if (const std::size_t at = line.find("filename("); at != std::string::npos)
      return CommandError("OpenSSL cannot load the module: " +
                          line.substr(line.find("): ", at) + 3));
  }
  return CommandError("OpenSSL did not load the module, though " + path + " names it",
                      "look for a mistake elsewhere in that file");
}

}  // namespace

// A build folder has it beside the command.
std::string provider_module() {
  const std::filesystem::path folder = std::filesystem::path(own_program()).parent_path();
  for (const char* place : {TOTIENT_COMMAND_TO_MODULES, "provider"}) {
    const std::filesystem::path module = (folder / place / "totient.so").lexically_normal();
    if (exists(module)) return module;
  }
  throw CommandError(
      "this installation of totient has no provider module",
      "it is built when the headers of OpenSSL 3 or later are found; Debian has them in "
      "libssl-dev");
}

std::string configuration_in_force(const std::string& program) {
  // NOLINTNEXTLINE(concurrency-mt-unsafe): nothing changes the environment
  const char* const variable = std::getenv("OPENSSL_CONF");
  return variable != nullptr ? variable : folder_of(OpenSslProgram(program), "-d") + "/openssl.cnf";
}

std::string provider_configuration(const ProviderSettings& settings, const Configuration& base,
                                   const std::optional<std::string>& base_path) {
  Extension extension;
  for (const char* entry_point : {"openssl_conf", "nodejs_conf"})
    add_to_entry_point(extension, base, entry_point);
  add_own_sections(extension.after, settings);

  // Without this, `openssl x509` in 4.0 takes the names above for extensions, and fails.
  if (!base.section("default").contains("extensions")) {
    extension.before.set("default", "extensions", "totient_x509_extensions");
    extension.before.set("totient_x509_extensions", "subjectKeyIdentifier", "hash");
  }

  std::string text =
      "# Makes OpenSSL use totient. Set OPENSSL_CONF to this file.\n"
      "# nginx also needs `env OPENSSL_CONF;` in nginx.conf, or it loses this when it is "
      "upgraded.\n" +
      extension.before.text();
  if (base_path) {
    text +=
        "\n# What this file says wins over the above. After changing it, run `totient provider "
        "status`.\n"
        "[default]\n.include " +
        Configuration::quoted(std::filesystem::absolute(*base_path).string()) + '\n';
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
    return CommandError("the provider is loaded, but is " + *status);
  return CommandError("the provider is loaded, but OpenSSL does not prefer it",
                      "the configuration needs an alg_section with `default_properties = " +
                          full_preference() + '`');
}

}  // namespace totient::app
