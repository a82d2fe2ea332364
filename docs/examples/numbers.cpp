// Public numbers, secret numbers, and the self-check.
#include <exception>
#include <iostream>
#include <totient/big/number_theory.hpp>
#include <totient/big/prime.hpp>
#include <totient/big/self_check.hpp>
#include <totient/big/truncated.hpp>

using namespace totient::big;

int main() try {
  const Integer googol = pow(Integer(10), 100);
  const Integer prime = next_prime(googol);
  std::cout << "the first prime past 10^100 is 10^100 + " << prime - googol << '\n';
  std::cout << "the top limbs of its square are " << std::hex << high_half(prime, prime, 6)
            << std::dec << '\n';

  // Fermat's theorem for a secret base, in constant time.
  const Modulus p(prime);
  const Residue power = p.reduce(Secret::random(256)).pow(Secret(prime - 1));
  std::cout << "x^(p-1) is " << power.value().to_integer_vartime() << '\n';

  // The digit oracle verifies every product that is made with this engine.
  const auto check = std::make_shared<SelfCheck>();
  const Integer inverse = powmod(3, -1, prime, Engine().checked_by(check));
  std::cout << "3/3 is " << 3 * inverse % prime << ", after " << check->verified()
            << " checked products\n";
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
