// Every public header includes this before anything else.
#pragma once

#if __cplusplus <= 201703L
#error "totient needs C++20: compile with -std=c++20 or later"
// A compiler carries on after #error, and would then reject every use of totient in the program.
// Only a missing file stops it.
#include <stopping at the error above>
#endif
