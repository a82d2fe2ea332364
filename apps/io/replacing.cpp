#include "io/replacing.hpp"

#include "base/errors.hpp"
#include "io/descriptor.hpp"
#include "io/printable.hpp"
#include "io/terminal.hpp"

namespace totient::app {
namespace {

constexpr const char* force_hint = "choose another name, or replace it with --force";

}  // namespace

bool Replacing::allows(const std::string& name, const struct stat& file) const {
  const auto agreed = agreed_.find(name);
  return is_forced_ || file.st_size == 0 ||
         (agreed != agreed_.end() && !has_changed(agreed->second, file));
}

void Replacing::ask(const std::string& name, const struct stat& file) {
  if (allows(name, file)) return;
  if (!user_agrees("totient: " + escaped(name) + " already exists; replace it?"))
    throw CommandError(name + " already exists, and was left as it is", force_hint);
  agreed_[name] = file;
}

void Replacing::require_allowed(const std::string& name, const struct stat& file) const {
  if (allows(name, file)) return;
  throw CommandError(name + " already exists: it was written meanwhile, and was left as it is",
                     force_hint);
}

}  // namespace totient::app
