#include "support/as_saved.hpp"

namespace totient::test {

std::string replaced(std::string text, std::string_view from, std::string_view to) {
  for (std::size_t at = text.find(from); at != std::string::npos;
       at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

std::string with_crlf(const std::string& text) { return replaced(text, "\n", "\r\n"); }

std::string as_utf16(std::string_view text) {
  std::string wide;
  for (const char c : text) wide += {c, '\0'};
  return wide;
}

std::string as_big_endian_utf16(std::string_view text) {
  return ('\0' + as_utf16(text)).substr(0, 2 * text.size());
}

}  // namespace totient::test
