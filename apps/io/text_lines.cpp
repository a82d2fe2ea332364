#include "io/text_lines.hpp"

#include <algorithm>

#include "totient/error.hpp"

namespace totient::app {
namespace {

constexpr char32_t replacement_character = 0xfffd;
constexpr std::string_view byte_order_mark = "\xef\xbb\xbf";
// Linux silently drops whatever is typed or pasted past this.
constexpr std::size_t terminal_line_size = 4095;

}  // namespace

std::optional<std::string> TextLines::next() {
  if (!encoding_) encoding_ = has_bytes(2) ? encoding_of(unread_) : Encoding::utf8;
  std::string line;
  const std::size_t first_character = characters_read_;
  if (!append_line(line, first_character)) return std::nullopt;
  while (line.ends_with('\\')) {
    line.pop_back();
    if (!append_line(line, first_character))
      throw InputError(Error::Code::damaged, "the text is cut short after a backslash");
  }
  if (line.starts_with(byte_order_mark)) line.erase(0, byte_order_mark.size());
  return line;
}

// Returns whether there was a line. The limit counts what joins the parts of a line too, or an
// endless run of backslashes would never reach it.
bool TextLines::append_line(std::string& text, std::size_t first_character) {
  std::optional<char32_t> unit = next_unit();
  if (after_carriage_return_ && unit == U'\n') unit = next_unit();
  if (!unit) return false;
  ++number_;

  const std::size_t start = text.size();
  for (; unit && unit != U'\n' && unit != U'\r'; unit = next_unit()) {
    if (encoding_ == Encoding::utf8) {
      text += static_cast<char>(*unit);
    } else {
      append_utf8(text, *unit);
    }
    if (characters_read_ - first_character > max_line_size)
      throw InputError(Error::Code::past_limit, "the line is past the limit of 16 MiB");
  }
  after_carriage_return_ = unit == U'\r';
  if (text.size() - start >= terminal_line_size && input_->file().is_terminal()) {
    throw InputError(
        Error::Code::invalid_value,
        "the terminal has cut this line at " + std::to_string(terminal_line_size) + " bytes",
        "put a long number in a file, and name it as @FILE");
  }
  return true;
}

bool TextLines::has_bytes(std::size_t count) {
  while (unread_.size() < count && !ended_) {
    const std::size_t kept = unread_.size();
    if (kept != 0) buffer_[0] = unread_[0];  // `count` is at most 2
    const std::size_t added = input_->read(ByteSpan(buffer_).subspan(kept));
    unread_ = ByteView(buffer_).first(kept + added);
    ended_ = added == 0;
  }
  return unread_.size() >= count;
}

std::optional<char32_t> TextLines::next_unit() {
  const std::size_t size = encoding_ == Encoding::utf8 ? 1 : 2;
  if (!has_bytes(size) && unread_.empty()) return std::nullopt;
  const ByteView unit = unread_.first(std::min(size, unread_.size()));
  unread_ = unread_.subspan(unit.size());
  ++characters_read_;
  if (unit.size() < size) return replacement_character;
  if (size == 1) return unit[0];
  return utf16_unit(unit, *encoding_);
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
