// Copying an Integer's limbs, and finding room for more.
#include <algorithm>

#include "integer/in_place.hpp"

namespace totient::big {

Integer::Magnitude& Integer::Magnitude::operator=(const Magnitude& other) {
  if (this == &other) return *this;
  resize(other.size_);
  std::copy_n(other.data(), size_, data());
  return *this;
}

// Growing by half keeps a run of small extensions linear.
void Integer::Magnitude::grow(std::size_t size) {
  const std::size_t limbs = std::max(size, size_ + size_ / 2);
  Limb* const larger = std::allocator<Limb>().allocate(limbs);
  std::copy_n(data(), size_, larger);
  release();
  heap_ = larger;
  room_.heap_limbs = limbs;
}

Integer Integer::from_limbs(ConstLimbs magnitude) {
  const ConstLimbs trimmed = trim_vartime(magnitude);
  Integer value = InPlace::blank();
  std::ranges::copy(trimmed, InPlace::open(value, trimmed.size()).begin());
  return value;
}

}  // namespace totient::big
