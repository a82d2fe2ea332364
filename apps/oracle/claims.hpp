#pragma once

#include "oracle/notation.hpp"

namespace totient::app {

/// That a*b is `product`.
struct Claim {
  Numeral a;
  Numeral b;
  Numeral product;
};

/// Three numbers with white space between them. Anything else is a TextError.
Claim parse_claim(std::string_view line);

class ClaimChecker {
 public:
  /// With no notation, digits are counted in the base that each product is written in.
  ClaimChecker(std::optional<Notation> notation, big::Engine engine);

  /// What is wrong, if anything is.
  [[nodiscard]] std::optional<std::string> flaw_in(const Claim& claim) const;

 private:
  /// Digits are counted in one base, and checked in a power of it, which is much faster.
  struct Method {
    Method(Notation counted_in, std::size_t digits_per_group);

    Notation notation;
    std::size_t group_size;
    big::Oracle oracle;
  };

  [[nodiscard]] std::optional<std::string> first_flaw_in(const Claim& claim) const;
  /// Whether digits that were read as decimal make a right product in the base for counting.
  [[nodiscard]] bool is_right_in_counting_base(Claim claim) const;

  Method for_decimal_;
  Method for_hex_;
  big::Engine engine_;
};

}  // namespace totient::app
