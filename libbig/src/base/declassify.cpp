// Alone in its file, so that a program which defines its own never links this one.
#include "totient/big/limb.hpp"

namespace totient::big {

void declassify(const void* /*data*/, std::size_t /*size*/) noexcept {}

}  // namespace totient::big
