// A plan as C for an 8-bit processor. docs/reference.md gives the function's contract.
//
// C has no carry flag, and the longest addition that compiles to a bare chain of carries is one of
// uint64_t. So the plan runs once for every 7 bytes of x, and its registers are 8 bytes long.
#include <map>
#include <set>

#include "constants/parts.hpp"

namespace totient::big {
namespace {

using backtrack::Step;

constexpr std::size_t max_emitted_bits = 8192;
constexpr std::size_t max_name_length =
    40;  // with a suffix, within C99's 63 significant characters

// In the C below, $ stands for the function's name.
constexpr std::string_view preamble = R"(
#if defined(__SDCC_mcs51)
#define $_NEAR __data
#define $_FAR __xdata
#define $_BIG_ENDIAN 0
#elif defined(__SDCC_hc08) || defined(__SDCC_s08)
#define $_NEAR __data
#define $_FAR
#define $_BIG_ENDIAN 1
#endif

#ifdef $_NEAR
#define $_LOAD(at) ($_sum = *($_FAR uint64_t *)(at))
#define $_STORE(at) (*($_FAR uint64_t *)(at) = $_sum)
#define $_MULTIPLY(v, i, k) \
  (*($_NEAR uint16_t *)&$_BYTE(v, (i) + $_BIG_ENDIAN) = $_BYTE($_x256, (i) + 1) * (k))
#else /* Any byte order, and no unaligned access. */
static const uint16_t $_one = 1;
static void $_copy(uint8_t *to, const uint8_t *from) {
  uint8_t i;
  for (i = 0; i != 8; ++i) to[i] = from[i];
}
#define $_NEAR
#define $_FAR
#define $_BIG_ENDIAN (*(const uint8_t *)&$_one == 0)
#define $_LOAD(at) $_copy((uint8_t *)&$_sum, at)
#define $_STORE(at) $_copy(at, (const uint8_t *)&$_sum)
#define $_MULTIPLY(v, i, k) do { \
    const unsigned pair = (unsigned)$_BYTE($_x256, (i) + 1) * (k); \
    $_BYTE(v, i) = (uint8_t)pair; \
    $_BYTE(v, (i) + 1) = (uint8_t)(pair >> 8); \
  } while (0)
#endif

/* The part of the product that is still changing, in the processor's own byte order. */
#define $_WINDOW (($_BYTES + 14) / 8 * 8 + 7)
static $_FAR uint8_t $_window[$_WINDOW];

/* Bytes count from the least significant. AT is the address of the 8 from byte i up. */
#define $_BYTE(v, i) ((($_NEAR uint8_t *)&(v))[$_BIG_ENDIAN ? 7 - (i) : (i)])
#define $_DIGIT(i) ($_window[$_BIG_ENDIAN ? $_WINDOW - 1 - (i) : (i)])
#define $_AT(i) ($_window + ($_BIG_ENDIAN ? $_WINDOW - 8 - (i) : (i)))

/* x256 is 256 times the current 7 bytes of x. */
static $_NEAR uint64_t $_x256, $_sum, $_odd;

/* Leaves k times those bytes as sum + odd. Products two bytes apart do not overlap. */
static void $_root(uint8_t k) {
  $_MULTIPLY($_sum, 0, k);
  $_MULTIPLY($_odd, 1, k);
  $_MULTIPLY($_sum, 2, k);
  $_MULTIPLY($_odd, 3, k);
  $_MULTIPLY($_sum, 4, k);
  $_MULTIPLY($_odd, 5, k);
  $_MULTIPLY($_sum, 6, k);
}

/* A register, and what adds it into the window. The top bytes nearly always show whether that
 * carries. Without `volatile`, sdcc makes r + r a call to a slow shift on the HC08. */
#define $_REGISTER(r, place) \
  static volatile $_NEAR uint64_t r; \
  static void place($_FAR uint8_t *at) { \
    $_LOAD(at); \
    $_sum += r; \
    $_STORE(at); \
    if ($_BYTE($_sum, 7) > $_BYTE(r, 7)) return; \
    if ($_BYTE($_sum, 7) == $_BYTE(r, 7) && $_sum >= r) return; \
    at += $_BIG_ENDIAN ? -1 : 8; \
    while (++*at == 0) at += $_BIG_ENDIAN ? -1 : 1; \
  }
)";

constexpr std::string_view driver = R"(
static void $_slide(void) {
  $_FAR uint8_t *at = $_AT(0);
  uint8_t words = $_WINDOW / 8;
  for (;;) {
    $_LOAD(at + ($_BIG_ENDIAN ? -7 : 7));
    $_STORE(at);
    if (--words == 0) return;
    at += $_BIG_ENDIAN ? -8 : 8;
  }
}

void $(uint8_t *out, const uint8_t *x, unsigned n) {
  unsigned i;
  uint8_t j, taken = 0;
  for (i = 0; i != $_WINDOW; ++i) $_window[i] = 0;
  $_x256 = $_odd = 0;
  while (n != 0) {
    if (taken != 0) $_slide();
    taken = n < 7 ? (uint8_t)n : 7;
    n -= taken;
    for (j = 0; j != 7; ++j) $_BYTE($_x256, j + 1) = j < taken ? *x++ : 0;
    $_steps();
    for (j = 0; j != taken; ++j) *out++ = $_DIGIT(j);
  }
  for (i = taken; i != $_BYTES + (unsigned)taken; ++i) *out++ = $_DIGIT(i);
}
)";

// Each kind of move is a function of its own, in which every address is fixed.
class Routines {
 public:
  explicit Routines(const backtrack::Program& program) {
    for (const Step& step : program.steps) {
      steps_ += ' ';
      add_move(step);
      for (const std::size_t position : program.positions[step.byte])
        steps_ += " $_place_" + name_of(step.target) + "($_AT(" + std::to_string(position) + "));";
      steps_ += '\n';
    }
  }

  [[nodiscard]] std::string text() const {
    std::string text;
    for (const std::string& name : registers_)
      text.append("$_REGISTER($_").append(name).append(", $_place_").append(name).append(")\n");
    text += '\n';
    for (const auto& [name, body] : moves_)
      text.append("static void ").append(name).append("(void) { ").append(body).append(" }\n");
    return text + "\nstatic void $_steps(void) {\n" + steps_ + "}\n";
  }

 private:
  static std::string name_of(std::uint8_t index) { return {backtrack::register_names[index]}; }

  void add_move(const Step& step) {
    const std::string target = name_of(step.target);
    registers_.insert(target);
    if (step.move == Step::Move::root) {
      steps_ += " $_root(" + std::to_string(step.byte) + ");";
      return call(target, "sum", true, "odd");
    }
    const bool is_sum = step.move == Step::Move::sum;
    call(target, name_of(step.left), is_sum, name_of(step.right));
    if (step.wraps) call(target, target, !is_sum, "x256");
  }

  void call(const std::string& target, const std::string& left, bool is_sum,
            const std::string& right) {
    const std::string name = "$_" + target + "_is_" + left + (is_sum ? "_plus_" : "_less_") + right;
    moves_[name] = "$_" + target + " = $_" + left + (is_sum ? " + $_" : " - $_") + right + ';';
    steps_ += ' ' + name + "();";
  }

  std::set<std::string> registers_;
  std::map<std::string, std::string> moves_;
  std::string steps_;
};

std::string heading(const Integer& constant) {
  constexpr std::size_t digits_per_line = 64;
  const std::string digits = constant.to_string(16);
  std::string text = "/* Written by totient. Multiplies by this constant, in hex:\n *\n";
  for (std::size_t at = 0; at < digits.size(); at += digits_per_line)
    text += " *   " + digits.substr(at, digits_per_line) + '\n';
  return text + R"( *
 * x has n bytes, and out gets n + $_BYTES, both with the least significant first.
 * They must not overlap. The function is not reentrant, and its time depends on x. */
#include <stdint.h>

#define $_BYTES )" +
         std::to_string(bytes_for(constant.bit_length())) +
         "\nvoid $(uint8_t *out, const uint8_t *x, unsigned n);\n";
}

}  // namespace

void ConstantPlan::check_c_name(std::string_view name) {
  constexpr std::string_view letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
  constexpr std::string_view reserved =
      " auto bool break case char const continue default do double else enum extern false float for"
      " goto if inline int long main register restrict return short signed sizeof static struct"
      " switch true typedef union unsigned void volatile while ";
  if (name.find_first_of(letters) != 0 || name.size() > max_name_length ||
      name.find_first_not_of(std::string(letters) + "0123456789_") != std::string_view::npos) {
    throw InputError(Error::Code::invalid_value, "the name is not a usable C identifier",
                     "start with a letter, and use up to " + std::to_string(max_name_length) +
                         " letters, digits and underscores");
  }
  if (reserved.find(' ' + std::string(name) + ' ') != std::string_view::npos ||
      name.ends_with("_t"))
    throw InputError(Error::Code::invalid_value,
                     "the name `" + std::string(name) + "` is reserved in C");
}

std::string ConstantPlan::to_c(std::string_view name) const {
  check_c_name(name);
  if (parts_->split != 0)
    throw InputError(Error::Code::wrong_kind, "a split plan cannot be written as C",
                     "encode the constant without a split");
  if (constant() <= 0)
    throw InputError(Error::Code::wrong_kind,
                     "only a plan for a positive constant can be written as C");
  if (constant().bit_length() > max_emitted_bits) {
    throw InputError(Error::Code::past_limit, "a constant of " +
                                                  std::to_string(constant().bit_length()) +
                                                  " bits is past the limit of " +
                                                  std::to_string(max_emitted_bits) + " for C");
  }
  std::string pattern = heading(constant());
  pattern.append(preamble).append(Routines(parts_->programs[0]).text()).append(driver);
  std::string source;
  for (const char& c : pattern) source += c == '$' ? name : std::string_view(&c, 1);
  return source;
}

}  // namespace totient::big
