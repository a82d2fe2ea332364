#include "envelopes/cms/content_key.hpp"

#include <algorithm>

#include "symmetric/hashes.hpp"

namespace totient::crypto::cms {
namespace {

constexpr std::size_t mark_size = 8;
constexpr std::size_t least_random_size = 16;

bool has_room_for_mark(ByteView key) { return key.size() >= least_random_size + mark_size; }

SecretBytes mark_for(ByteView key) {
  SecretBytes mark = digest(
      Hash::sha256, {bytes_of("totient-cms 1 GCM content key"), key.first(key.size() - mark_size)});
  mark.resize(mark_size);
  return mark;
}

}  // namespace

SecretBytes new_content_key(std::size_t size, Random& random) {
  SecretBytes key(size);
  random.fill(key);
  if (has_room_for_mark(key))
    std::ranges::copy(mark_for(key), ByteSpan(key).last(mark_size).begin());
  return key;
}

big::Mask is_for_gcm_alone(ByteView key) {
  return has_room_for_mark(key) ? big::equal(key.last(mark_size), mark_for(key)) : big::Mask();
}

}  // namespace totient::crypto::cms
