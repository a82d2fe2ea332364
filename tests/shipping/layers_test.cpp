// The order of the layers, as docs/architecture.md gives it.
#include <gtest/gtest.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <map>

#include "support/records.hpp"
#include "support/shell.hpp"

namespace totient::test {
namespace {

namespace fs = std::filesystem;
using Layers = std::vector<std::vector<std::string>>;
using Faults = std::vector<std::string>;

// A folder may include itself and those on earlier lines, but not its neighbours.
const std::map<std::string, Layers> layers{
    {"libbig/src",
     {{"base"},
      {"limbs"},
      {"products"},
      {"secret"},
      {"constants", "oracle"},
      {"kernels"},
      {"modular"},
      {"integer"},
      {"primes"}}},
    {"libcrypto/src",
     {{"streams"},
      {"encoding"},
      {"symmetric"},
      {"asn1"},
      {"schemes/common"},
      {"schemes/rsa", "schemes/dh", "schemes/fs", "schemes/x25519"},
      {"keys/base"},
      {"keys/asn1", "keys/ssh"},
      {"keys/formats", "keys/pkcs12"},
      {"keys/scanner"},
      {"keys/files"},
      {"envelopes/age", "envelopes/cms", "envelopes/sshsig", "envelopes/wrap", "certificates",
       "audit"},
      {"protocols"}}},
    {"apps",
     {{"base"},
      {"io"},
      {"cli"},
      {"calc"},
      {"oracle"},
      {"openssl", "selftest"},
      {"commands"},
      {"main.cpp", "provider", "reference"}}}};

struct Place {
  std::size_t line;
  std::string folder;
};

std::optional<Place> place_of(const std::string& path, const Layers& order) {
  for (std::size_t line = 0; line < order.size(); ++line) {
    for (const std::string& folder : order[line]) {
      if (path == folder || path.starts_with(folder + '/')) return Place{line, folder};
    }
  }
  return std::nullopt;
}

// However it is named: from the top of its tree, from its own folder, or in angle brackets.
std::vector<std::string> includes_of(const fs::path& file, const fs::path& root) {
  std::vector<std::string> found;
  for (const std::string& line : lines_of(read_file(file))) {
    if (!line.starts_with("#include ")) continue;
    const std::string name = line.substr(10, line.find_first_of("\">", 10) - 10);
    const fs::path near = file.parent_path() / name;
    const fs::path target = exists(near) ? near : root / name;
    if (exists(target)) found.push_back(target.lexically_normal().lexically_relative(root));
  }
  return found;
}

Faults faults_in(const fs::path& root, const Layers& order) {
  Faults faults;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(root)) {
    const fs::path type = entry.path().extension();
    if (type != ".cpp" && type != ".hpp" && type != ".S") continue;
    const std::string name = entry.path().lexically_relative(root);
    const std::optional<Place> own = place_of(name, order);
    if (!own) {
      faults.push_back(name + " is in no layer");
      continue;
    }
    for (const std::string& included : includes_of(entry.path(), root)) {
      const std::optional<Place> other = place_of(included, order);
      if (!other || (other->folder != own->folder && other->line >= own->line))
        faults.push_back(std::string(name).append(" includes ").append(included));
    }
  }
  std::ranges::sort(faults);
  return faults;
}

TEST(Layers, EveryFileIsInOneAndIncludesOnlyThoseBelow) {
  for (const auto& [tree, order] : layers)
    EXPECT_EQ(faults_in(source_folder() / tree, order), Faults()) << tree;
}

TEST(Layers, APlantedFaultIsFound) {
  const Shell shell;
  fs::copy(source_folder() / "libbig/src", shell.path("src"), fs::copy_options::recursive);
  shell.write("src/limbs/up.cpp",
              "#include \"kernels/kernel.hpp\"\n#include <../modular/power.hpp>\n");
  shell.write("src/oracle/beside.hpp", "#include \"constants/zot.hpp\"\n");
  shell.write("src/loose.cpp", "");
  EXPECT_EQ(
      faults_in(shell.path("src"), layers.at("libbig/src")),
      (Faults{"limbs/up.cpp includes kernels/kernel.hpp", "limbs/up.cpp includes modular/power.hpp",
              "loose.cpp is in no layer", "oracle/beside.hpp includes constants/zot.hpp"}));
}

}  // namespace
}  // namespace totient::test
