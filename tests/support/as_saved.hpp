// Text as editors and shells save it.
#pragma once

#include <string>
#include <string_view>

namespace totient::test {

std::string replaced(std::string text, std::string_view from, std::string_view to);

std::string with_crlf(const std::string& text);

/// Little-endian, with no byte-order mark.
std::string as_utf16(std::string_view text);

std::string as_big_endian_utf16(std::string_view text);

}  // namespace totient::test
