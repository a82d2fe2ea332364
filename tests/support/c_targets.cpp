#include "support/c_targets.hpp"

#include <sstream>
#include <stdexcept>

#include "support/gmp.hpp"
#include "support/records.hpp"
#include "support/shell.hpp"

namespace totient::test {
namespace {

constexpr char untouched = 0x5a;

// The simulator stops at each write to `mark`, and takes output through `port`.
constexpr std::string_view caller = R"(
#ifdef __SDCC
static volatile __xdata __at(0x7ffe) uint8_t mark;
static volatile __xdata __at(0x7fff) uint8_t port;
#define MARK() (mark = 1)
#define PUT(byte) (port = 'w', port = (byte))
#else
#include <stdio.h>
#define __xdata
#define MARK()
#define PUT(byte) putchar(byte)
#endif

void multiply(uint8_t *out, const uint8_t *x, unsigned n);
static __xdata uint8_t x[LONGEST + 1], out[LONGEST + BYTES + 2];

int main(void) {
  const uint8_t *next = operands;
  unsigned k, i;
  for (k = 0; k != sizeof sizes / sizeof *sizes; ++k) {
    for (i = 0; i != sizeof x; ++i) x[i] = i < sizes[k] ? *next++ : UNTOUCHED;
    for (i = 0; i != sizeof out; ++i) out[i] = UNTOUCHED;
    MARK();
    multiply(out + 1, x, sizes[k]);
    MARK();
    for (i = 0; i != sizes[k] + BYTES + 2; ++i) PUT(out[i]);
  }
  MARK();
  return 0;
}
)";

std::size_t bytes_in(const mpz_class& x) { return (bit_length(x) + 7) / 8; }

std::string caller_for(const Multiplication& multiplication) {
  std::string operands;
  std::string sizes;
  std::size_t longest = 0;
  for (const Bytes& x : multiplication.operands) {
    for (const std::uint8_t byte : x) operands += std::to_string(byte) + ",\n";
    sizes += std::to_string(x.size()) + ',';
    longest = std::max(longest, x.size());
  }
  std::ostringstream text;
  text << "#include <stdint.h>\n#define BYTES " << bytes_in(multiplication.constant)
       << "\n#define LONGEST " << longest << "\n#define UNTOUCHED " << int{untouched}
       << "\nstatic const uint8_t operands[] = {" << operands
       << "0};\nstatic const unsigned sizes[] = {" << sizes << "};" << caller;
  return text.str();
}

std::string expected_output(const Multiplication& multiplication) {
  std::string output;
  for (const Bytes& x : multiplication.operands) {
    mpz_class product;
    mpz_import(product.get_mpz_t(), x.size(), -1, 1, 0, 0, x.data());
    product *= multiplication.constant;
    std::string bytes(x.size() + bytes_in(multiplication.constant), '\0');
    mpz_export(bytes.data(), nullptr, -1, 1, 0, 0, product.get_mpz_t());
    output += untouched + bytes + untouched;
  }
  return output;
}

// Returns what the script prints. It must leave the caller's output in `products`.
std::string run_checked(const Multiplication& multiplication, const std::string& script) {
  const Shell shell;
  shell.write("multiply.c", multiplication.source);
  shell.write("caller.c", caller_for(multiplication));
  const Outcome outcome = shell.run(script);
  if (outcome.status != 0) {
    throw std::runtime_error("status " + std::to_string(outcome.status) + " from " + script + '\n' +
                             outcome.err);
  }
  if (shell.read("products") != expected_output(multiplication))
    throw std::runtime_error("a product by 0x" + multiplication.constant.get_str(16) + " is wrong");
  return outcome.out;
}

// The simulator prints "Simulated N ticks" at each stop, and an object file has "A AREA size HEX".
Cost cost_in(const std::string& report) {
  Cost cost{};
  int stops = 0;
  for (const std::string& line : lines_of(report)) {
    std::string first;
    std::string second;
    std::string third;
    std::size_t size = 0;
    std::istringstream(line) >> first >> second >> third >> std::hex >> size;
    if (first == "Simulated" && ++stops == 2) cost.clocks = std::stod(second);
    if (first != "A" || third != "size") continue;
    if (second == "CSEG" || second == "CONST") cost.code_bytes += size;
    if (second == "DSEG" || second == "OSEG" || second == "XSEG") cost.ram_bytes += size;
  }
  if (cost.clocks == 0 || cost.code_bytes == 0)
    throw std::runtime_error("the simulator's report gives no cost:\n" + report);
  return cost;
}

}  // namespace

void run_on_host(const Multiplication& multiplication) {
  run_checked(multiplication,
              "cc -std=c99 -O2 -pedantic -Wall -Wextra -Wconversion -Werror -c multiply.c\n"
              "cc -o program caller.c multiply.o; timeout 60 ./program > products");
}

Cost simulate(const SimulatedProcessor& processor, const Multiplication& multiplication) {
  constexpr std::string_view options = " --std-c99 --opt-code-speed --Werror ";
  std::ostringstream script;
  script << processor.compiler << options << "-c multiply.c\n"
         << processor.compiler << options << "caller.c multiply.rel\n"
         << "grep '^A ' multiply.rel\n"
         << "timeout 300 " << processor.simulator << " -I 'if=" << processor.memory
         << "[0x7fff],out=products' -e 'break " << processor.memory << " w 0x7ffe'";
  for (std::size_t i = 0; i <= 2 * multiplication.operands.size(); ++i) script << " -e run";
  script << " -e quit caller.ihx";
  return cost_in(run_checked(multiplication, script.str()));
}

}  // namespace totient::test
