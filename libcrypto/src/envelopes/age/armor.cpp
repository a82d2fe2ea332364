#include "envelopes/age/armor.hpp"

#include <algorithm>

#include "encoding/armor_writer.hpp"
#include "encoding/base64.hpp"
#include "envelopes/age/format_error.hpp"
#include "envelopes/age/header.hpp"

namespace totient::crypto::age {
namespace {

constexpr std::string_view begin_line = "-----BEGIN AGE ENCRYPTED FILE-----";
constexpr std::string_view end_line = "-----END AGE ENCRYPTED FILE-----";
constexpr std::string_view white_space = " \t\r\n";
constexpr std::size_t line_length = 64;
constexpr std::size_t max_white_space = 4096;

// A line that is too long comes back cut, but still too long.
std::string_view read_text_line(BufferedSource& in) {
  std::string_view line = in.read_line(line_length + 3);
  if (line.ends_with('\n')) line.remove_suffix(1);
  if (line.ends_with('\r')) line.remove_suffix(1);
  return line;
}

}  // namespace

bool ArmorReader::is_ahead(BufferedSource& in) {
  if (in.peek(format_name.size()) == format_name) return false;
  // A damaged or foreign BEGIN line counts too, so that the error can name it.
  const std::string_view start = in.peek(max_white_space + begin_line.size());
  return start.find("-----BEGIN") != std::string_view::npos ||
         start.find("BEGIN AGE") != std::string_view::npos;
}

ArmorReader::ArmorReader(BufferedSource& in) : in_(&in) {
  skip_white_space();
  const std::string_view line = read_text_line(*in_);
  if (line == begin_line) return;
  if (line.starts_with("-----BEGIN") && !line.starts_with(begin_line)) {
    throw FormatError(Error::Code::wrong_kind, Stage::armor,
                      "this is PEM text, but not an age file",
                      "an armored age file begins with " + std::string(begin_line));
  }
  if (line.starts_with(begin_line))
    fail("the BEGIN line has spaces or a lone carriage return after it");
  fail("the BEGIN line must come first, unchanged and alone");
}

std::size_t ArmorReader::read(ByteSpan out) {
  if (taken_ == decoded_.size()) {
    decoded_.clear();
    taken_ = 0;
    while (!finished_ && decoded_.size() < out.size()) decode_line();
  }
  const ByteView ready = ByteView(decoded_).subspan(taken_);
  const std::size_t count = std::min(ready.size(), out.size());
  std::ranges::copy(ready.first(count), out.begin());
  taken_ += count;
  return count;
}

void ArmorReader::decode_line() {
  ++line_number_;
  if (in_->at_end())
    throw FormatError(Error::Code::damaged, Stage::armor,
                      "the file is cut short: its END line is missing");
  const std::string_view line = read_text_line(*in_);
  if (line == end_line) {
    skip_white_space();
    if (!in_->at_end()) fail("there is text after the END line");
    finished_ = true;
    return;
  }

  const std::size_t before = decoded_.size();
  if (saw_last_line_) fail("the END line must follow a short line");
  if (line.empty() || line.size() > line_length) fail("a line must have 1 to 64 characters");
  if (!base64::decode_vartime(line, base64::Padding::present, decoded_)) {
    fail(in_->at_end() ? "the file is cut short" : "the line is not base64 alone");
  }
  saw_last_line_ = decoded_.size() - before < ArmorWriter::bytes_per_line;
}

void ArmorReader::skip_white_space() {
  const std::string_view ahead = in_->peek(max_white_space);
  const std::string_view skipped = ahead.substr(0, ahead.find_first_not_of(white_space));
  line_number_ += static_cast<std::uint64_t>(std::ranges::count(skipped, '\n'));
  in_->skip(skipped.size());
}

void ArmorReader::fail(const std::string& flaw) const {
  throw FormatError(Error::Code::damaged, Stage::armor,
                    "the armor is damaged at line " + std::to_string(line_number_) + ": " + flaw,
                    "keep the text from BEGIN to END exactly as it was written, and nothing else");
}

}  // namespace totient::crypto::age
