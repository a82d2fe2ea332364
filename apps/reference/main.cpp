// totient-reference FOLDER writes the generated files, at the paths that they have in the project.
#include <filesystem>
#include <fstream>
#include <iostream>

#include "commands/commands.hpp"
#include "reference/reference.hpp"

int main(int argc, char** argv) try {
  using namespace totient::app;
  if (argc != 2) throw std::invalid_argument("the one operand is the folder to write to");
  const CommandTree tree;
  for (const auto& [name, text] :
       Table{{"docs/reference.md", markdown_reference(tree.root)},
             {"docs/totient.1", man_page(tree.root)},
             {"apps/completion/totient.bash", bash_completion(tree.root)},
             {"apps/completion/totient.zsh", zsh_completion(tree.root)}}) {
    const std::filesystem::path path = std::filesystem::path(argv[1]) / name;
    create_directories(path.parent_path());
    if (!(std::ofstream(path) << text << std::flush))
      throw std::runtime_error("cannot write " + path.string());
  }
} catch (const std::exception& error) {
  std::cerr << "totient-reference: " << error.what() << '\n';
  return 1;
}
