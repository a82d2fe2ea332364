#include "cli/safe_prime_search.hpp"

#include "io/status_line.hpp"

namespace totient::app {

big::Integer find_safe_prime(const Context& context, std::size_t bits,
                             big::SafePrimeSearch::Form form) {
  big::SafePrimeSearch search(bits, form, context.engine());
  StatusLine status(!context.is_quiet());
  const auto progress = [&](double seconds) {
    const double share =
        static_cast<double>(search.tested()) / static_cast<double>(search.expected_tests());
    return std::to_string(search.tested()) + " candidates in " + duration_text(seconds) +
           "; on average it takes " + std::to_string(search.expected_tests()) + ", or " +
           duration_text(seconds / share);
  };
  run_on(context.team(), [&] { search.work([&] { status.update(progress); }); });
  return search.result();
}

}  // namespace totient::app
