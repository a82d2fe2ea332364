#include "keys/json.hpp"

#include <string>

#include "keys/pem.hpp"
#include "totient/error.hpp"

namespace totient::crypto::json {
namespace {

using Kind = Value::Kind;

class Parser {
 public:
  explicit Parser(std::string_view& rest) : rest_(&rest) {}

  Value value(int depth) {
    if (take("\"")) return {.kind = Kind::string, .text = rest_of_string()};
    if (take("{")) return children(Kind::object, "}", depth + 1);
    if (take("[")) return children(Kind::array, "]", depth + 1);
    if (!skip("+-.0123456789Eaeflnrstu")) fail("a value");
    return {Kind::other};
  }

 private:
  [[noreturn]] void fail(const std::string& wanted) const {
    throw InputError(rest_->empty() ? "the key's JSON is cut short"
                                    : "the key's JSON is damaged: it lacks " + wanted);
  }

  [[nodiscard]] bool is_at(std::size_t at, std::string_view characters) const {
    return at < rest_->size() && pem::is_one_of(bytes_of(*rest_)[at], characters);
  }

  bool skip(std::string_view characters) {
    const bool found = is_at(0, characters);
    while (is_at(0, characters)) rest_->remove_prefix(1);
    return found;
  }

  bool take(std::string_view character) {
    skip(" \t\r\n\xc2\xa0");
    const bool found = is_at(0, character);
    if (found) rest_->remove_prefix(1);
    return found;
  }

  std::string_view rest_of_string() {
    std::size_t end = 0;
    while (end < rest_->size() && !is_at(end, "\"")) end += is_at(end, "\\") ? 2U : 1U;
    const std::string_view text = rest_->substr(0, end);
    rest_->remove_prefix(text.size());
    if (!take("\"")) fail("a closing quote");
    return text;
  }

  Value children(Kind kind, std::string_view close, int depth) {
    if (depth > max_nesting)
      throw InputError("the key's JSON is past the limit of 32 levels of nesting");
    Value parent{kind};
    while (!take(close)) {
      if (!parent.children.empty() && !take(",")) fail("a comma");
      std::string_view name;
      if (kind == Kind::object) {
        if (!take("\"")) fail("a member's name");
        name = rest_of_string();
        if (!take(":")) fail("a colon");
      }
      parent.children.push_back(value(depth));
      parent.children.back().name = name;
    }
    return parent;
  }

  std::string_view* rest_;
};

}  // namespace

const Value* Value::member(std::string_view wanted) const {
  const Value* found = nullptr;
  for (const Value& child : children) {
    if (child.name != wanted) continue;
    if (found != nullptr)
      throw InputError("the key's JSON has \"" + std::string(wanted) + "\" twice");
    found = &child;
  }
  return found;
}

Value take_value(std::string_view& rest) { return Parser(rest).value(0); }

}  // namespace totient::crypto::json
