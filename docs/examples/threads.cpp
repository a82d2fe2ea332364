// Key generation on two of the program's threads, with every product checked.
#include <future>
#include <iostream>
#include <totient/big/self_check.hpp>
#include <totient/crypto/rsa.hpp>

using namespace totient;

int main() try {
  const Team two = [](const std::function<void()>& work) {
    auto other = std::async(std::launch::async, work);
    work();
    other.get();
  };
  const auto check = std::make_shared<big::SelfCheck>(big::SelfCheck::Mode::quick);
  const crypto::Settings settings{big::Engine().checked_by(check)};
  const auto key = crypto::rsa::PrivateKey::generate(2048, settings, system_random(), two);
  if (check->verified() > 0) std::cout << key.public_key().bits() << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
