#include "primes/sieve.hpp"

#include <algorithm>

namespace totient::big {

// In segments that stay in the cache. Entry i stands for 2i + 1.
std::vector<std::uint32_t> odd_primes_below(std::uint32_t limit) {
  constexpr std::size_t segment_size = std::size_t{1} << 15;
  struct Striker {
    std::size_t prime;
    std::size_t next;
  };
  std::vector<Striker> strikers;
  std::vector<std::uint32_t> primes;
  std::vector<std::uint8_t> is_composite;
  for (std::size_t start = 1; start < limit / 2; start += segment_size) {
    is_composite.assign(std::min(segment_size, limit / 2 - start), 0);
    const auto strike = [start, marks = is_composite.data(),
                         size = is_composite.size()](Striker& striker) {
      const std::size_t prime = striker.prime;
      std::size_t i = striker.next - start;
      for (; i < size; i += prime) marks[i] = 1;
      striker.next = start + i;
    };
    std::ranges::for_each(strikers, strike);
    for (std::size_t i = 0; i < is_composite.size(); ++i) {
      if (is_composite[i] != 0) continue;
      const std::uint64_t prime = 2 * (start + i) + 1;
      primes.push_back(static_cast<std::uint32_t>(prime));
      if (prime * prime < limit) strike(strikers.emplace_back(Striker{prime, prime * prime / 2}));
    }
  }
  return primes;
}

}  // namespace totient::big
