#pragma once

#include "oracle/notation.hpp"

namespace totient::app {

/// Every step of the oracle's product, with the columns aligned.
std::string worked_table(const Notation& notation, big::Oracle::DigitView a,
                         big::Oracle::DigitView b);

}  // namespace totient::app
