#include <algorithm>
#include <istream>
#include <ostream>

#include "integer/digits.hpp"
#include "totient/big/integer.hpp"

namespace totient::big {
namespace {

bool has(const std::ios_base& stream, std::ios_base::fmtflags flag) {
  return (stream.flags() & flag) != 0;
}

int base_of(const std::ios_base& stream) {
  if (has(stream, std::ios_base::hex)) return 16;
  return has(stream, std::ios_base::oct) ? 8 : 10;
}

std::string prefix_for(const Integer& a, const std::ios_base& stream) {
  std::string prefix;
  if (a.is_negative() || has(stream, std::ios_base::showpos)) prefix += a.is_negative() ? '-' : '+';
  if (!has(stream, std::ios_base::showbase) || a.is_zero() || base_of(stream) == 10) return prefix;
  return prefix + (base_of(stream) == 16 ? "0x" : "0");
}

}  // namespace

std::ostream& operator<<(std::ostream& out, const Integer& a) {
  const std::string prefix = prefix_for(a, out);
  std::string text = prefix + abs(a).to_string(base_of(out));
  if (has(out, std::ios_base::uppercase)) {
    for (char& c : text) c = c >= 'a' ? static_cast<char>(c - 'a' + 'A') : c;
  }
  const auto width = static_cast<std::size_t>(std::max<std::streamsize>(out.width(), 0));
  if (has(out, std::ios_base::internal) && width > text.size()) {
    text.insert(prefix.size(), width - text.size(), out.fill());
  }
  return out << text;
}

std::istream& operator>>(std::istream& in, Integer& a) {
  if (!std::istream::sentry(in)) return in;
  std::streambuf& buffer = *in.rdbuf();
  int next = buffer.sgetc();
  const auto skip = [&](std::string_view characters) {
    const bool found = characters.find(static_cast<char>(next)) != std::string_view::npos;
    if (found) next = buffer.snextc();
    return found;
  };

  const bool negative = skip("-");
  if (!negative) skip("+");
  std::string digits = skip("0") ? "0" : "";
  // A stream with no base set goes by the prefix.
  const bool may_be_hex = has(in, std::ios_base::hex) || !has(in, std::ios_base::basefield);
  const bool has_prefix = !digits.empty() && may_be_hex && skip("xX");
  if (has_prefix) digits.clear();
  const int base = has_prefix ? 16 : base_of(in);
  for (; digit_value(next) < base; next = buffer.snextc()) digits += static_cast<char>(next);

  if (!digits.empty()) a = Integer::from_string(negative ? '-' + digits : digits, base);
  if (next == std::istream::traits_type::eof()) in.setstate(std::ios_base::eofbit);
  if (digits.empty()) in.setstate(std::ios_base::failbit);
  return in;
}

}  // namespace totient::big
