// What the self-check costs, in the library and in a whole command, and what a segment saves.
//
//     totient-bench-oracle [--verify] [KERNEL]
#include <algorithm>

#include "bench/compare.hpp"
#include "bench/contender.hpp"
#include "support/records.hpp"
#include "support/seeded_random.hpp"
#include "support/shell.hpp"
#include "totient/big/oracle.hpp"
#include "totient/big/self_check.hpp"

namespace totient::bench {
namespace {

using big::Oracle;
using big::SelfCheck;

void compare_modes(const big::Engine& engine, const Invocation& invocation) {
  std::vector<Bytes> blocks(input_count);
  std::ranges::generate(blocks, [] { return random_number(3071, 384); });
  const Operation stock = openssl().rsa_private({test::own_rsa_key(3072), blocks});
  const auto job = [&](const Operation& operation) {
    require(operation(0) == stock(0), "a private operation");
    return [operation](std::size_t call) { operation(call % input_count); };
  };
  const auto under = [&](const std::shared_ptr<big::Checker>& checker) {
    const big::Engine checked = engine.checked_by(checker);
    return job(totient_on(checked)->rsa_private({test::own_rsa_key(3072, checked), blocks}));
  };
  const auto in_mode = [&](SelfCheck::Mode mode) {
    return under(std::make_shared<SelfCheck>(mode));
  };
  compare({{"rsa3072 unchecked", under(nullptr)},
           {"self-check=quick", in_mode(SelfCheck::Mode::quick)},
           {"self-check=full", in_mode(SelfCheck::Mode::full)},
           {"self-check=tree", in_mode(SelfCheck::Mode::tree)}},
          15, invocation);
  compare({{"rsa3072 by OpenSSL", job(stock)},
           {"self-check=quick", in_mode(SelfCheck::Mode::quick)},
           {"self-check=full", in_mode(SelfCheck::Mode::full)}},
          15, invocation);
}

Jobs commands(const test::Shell& folder, const big::Engine& engine) {
  folder.write_rsa_key("key", 3072);
  require(folder.succeeds("echo hello | totient rsa encrypt -k key.pem -o block"), "encrypting");
  const std::string key = folder.path("key.pem");
  const std::string block = folder.path("block");
  const std::string kernel(engine.kernel_name());
  return {{"openssl pkeyutl -decrypt",
           command({"openssl", "pkeyutl", "-decrypt", "-inkey", key, "-in", block, "-pkeyopt",
                    "rsa_padding_mode:oaep", "-pkeyopt", "rsa_oaep_md:sha256"})},
          {"totient rsa decrypt",
           command({TOTIENT_COMMAND, "rsa", "decrypt", "--kernel", kernel, "-k", key, block})},
          {"the same with --self-check", command({TOTIENT_COMMAND, "rsa", "decrypt", "--kernel",
                                                  kernel, "-k", key, block, "--self-check"})}};
}

Oracle::Digits random_decimal(std::size_t size, test::SeededRandom& random) {
  Oracle::Digits digits(size);
  for (big::Limb& digit : digits) digit = random.below(10);
  return digits;
}

// The segment is in the middle, where the columns are longest.
Jobs segments(std::size_t size) {
  test::SeededRandom random;
  const Oracle oracle(10);
  const Oracle::Digits a = random_decimal(size, random);
  const Oracle::Digits b = random_decimal(size, random);
  const auto value = [](const Oracle::Digits& digits) {
    std::string text(digits.rbegin(), digits.rend());
    for (char& c : text) c = static_cast<char>(c + '0');
    return big::Integer(text);
  };
  Oracle::Digits product(2 * size);
  const std::string text = (value(a) * value(b)).to_string();
  std::ranges::transform(text.rbegin(), text.rend(), product.begin(),
                         [](char c) { return c - '0'; });
  const Oracle::Digits middle(&product[size - 10], &product[size + 10]);
  const Oracle::Digits threes(size, 3);
  return {{"all of " + std::to_string(size) + " x " + std::to_string(size) + " digits",
           [=](std::size_t /*call*/) {
             require(!oracle.first_wrong_digit(a, b, product), "the product");
           }},
          {"20 digits of it",
           [=](std::size_t /*call*/) {
             require(oracle.exact(a, b, {size - 9, size + 10}) == middle, "the segment");
           }},
          {"20 digits of 33..3 x 33..3", [=](std::size_t /*call*/) {
             require(oracle.exact(threes, threes, {size + 1, size + 20}) == Oracle::Digits(20, 8),
                     "the run");
           }}};
}

void run(const Invocation& invocation) {
  const big::Engine engine = chosen_engine(invocation);
  compare_modes(engine, invocation);
  const test::Shell folder;
  compare(commands(folder, engine), 15, invocation);
  compare(segments(invocation.verify_only ? 1000 : 100'000), 1, invocation);
}

}  // namespace
}  // namespace totient::bench

int main(int argc, char** argv) {
  return totient::bench::run_benchmark(argc, argv, totient::bench::run);
}
