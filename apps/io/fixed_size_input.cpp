#include "io/fixed_size_input.hpp"

#include <algorithm>
#include <cctype>

#include "totient/error.hpp"

namespace totient::app {
namespace {

constexpr std::size_t max_size = 65536;
constexpr const char* shell_hint =
    "PowerShell's > and | do that; make it again, and name the file with -o";

bool is_all(ByteView bytes, int (*is_of_kind)(int), std::string_view others) {
  return std::ranges::all_of(bytes, [&](std::uint8_t byte) {
    return is_of_kind(byte) != 0 || std::isspace(byte) != 0 ||
           others.find(static_cast<char>(byte)) != std::string_view::npos;
  });
}

bool is_utf16(ByteView bytes) {
  const std::string_view text = text_of(bytes);
  return text.starts_with("\xff\xfe") || text.starts_with("\xfe\xff") ||
         static_cast<std::size_t>(std::ranges::count(bytes, 0)) > bytes.size() / 5;
}

void refuse_if_text(ByteView bytes, const std::string& name) {
  if (is_utf16(bytes))
    throw Error(name + " was re-encoded as UTF-16 text, which destroys it", shell_hint);
  if (text_of(bytes).find("\xef\xbf\xbd") != std::string_view::npos) {
    throw Error(name + " was re-encoded as UTF-8 text, which destroys it", shell_hint);
  }
  if (is_all(bytes, isxdigit, ":"))
    throw Error(name + " is hex, not binary", "`xxd -r -p` decodes it");
  if (is_all(bytes, isalnum, "+/="))
    throw Error(name + " is base64, not binary", "`base64 -d` decodes it");
}

}  // namespace

SecretBytes read_fixed_size(Input& input, std::size_t size) {
  SecretBytes bytes = input.read_limited(max_size);
  if (bytes.size() <= size) return bytes;
  const std::string_view extra = text_of(bytes).substr(size);
  if (extra == "\n" || extra == "\r\n") {
    bytes.resize(size);
  } else if (bytes.size() <= max_size && !is_all(bytes, iscntrl, "")) {
    refuse_if_text(bytes, input.name());
  }
  return bytes;
}

}  // namespace totient::app
