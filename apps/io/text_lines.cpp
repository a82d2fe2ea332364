#include "io/text_lines.hpp"

#include <algorithm>
#include <array>

#include "totient/error.hpp"

namespace totient::app {
namespace {

constexpr std::string_view byte_order_mark = "\xef\xbb\xbf";
// Linux silently drops whatever is typed or pasted past this.
constexpr std::size_t terminal_line_size = 4095;

}  // namespace

std::optional<std::string> TextLines::next() {
  std::string line;
  const std::size_t first_byte = bytes_read_;
  if (!append_line(line, first_byte)) return std::nullopt;
  while (line.ends_with('\\')) {
    line.pop_back();
    if (!append_line(line, first_byte))
      throw InputError(Error::Code::damaged, "the text is cut short after a backslash");
  }
  if (line.starts_with(byte_order_mark)) line.erase(0, byte_order_mark.size());
  return line;
}

// The result is false at the end of the input. The limit counts what joins the parts of a line too,
// or an endless run of backslashes would never reach it.
bool TextLines::append_line(std::string& text, std::size_t first_byte) {
  std::optional<char> byte = next_byte();
  if (after_carriage_return_ && byte == '\n') byte = next_byte();
  if (!byte) return false;
  ++number_;

  const std::size_t start = text.size();
  for (; byte && byte != '\n' && byte != '\r'; byte = next_byte()) {
    text += *byte;
    if (bytes_read_ - first_byte > max_line_size)
      throw InputError(Error::Code::past_limit, "the line is past the limit of 16 MiB");
  }
  after_carriage_return_ = byte == '\r';
  if (text.find('\0', start) != std::string::npos) {
    throw InputError(Error::Code::wrong_kind,
                     "it has zero bytes, so it is binary, or is UTF-16 with no byte-order mark",
                     "save it as UTF-8");
  }
  if (text.size() - start >= terminal_line_size && input_->file().is_terminal()) {
    throw InputError(
        Error::Code::invalid_value,
        "the terminal has cut this line at " + std::to_string(terminal_line_size) + " bytes",
        "put a long number in a file, and name it as @FILE");
  }
  return true;
}

std::optional<char> TextLines::next_byte() {
  while (taken_ == text_.size()) {
    if (ended_) return std::nullopt;
    std::array<std::uint8_t, 16384> buffer{};
    const std::size_t size = input_->read(buffer);
    ended_ = size == 0;
    text_ = ended_ ? decoder_.finish() : decoder_.decode(ByteView(buffer).first(size));
    taken_ = 0;
  }
  ++bytes_read_;
  return static_cast<char>(text_[taken_++]);
}

std::string_view skip_space(std::string_view text) {
  constexpr std::array<std::string_view, 9> spaces{" ",  "\t",   "\r",       "\n",           "\v",
                                                   "\f", "\x1a", "\xc2\xa0", byte_order_mark};
  for (;;) {
    const auto* space =
        std::ranges::find_if(spaces, [&](std::string_view s) { return text.starts_with(s); });
    if (space == spaces.end()) return text;
    text.remove_prefix(space->size());
  }
}

}  // namespace totient::app
