#include "age/payload.hpp"

#include <array>
#include <string>

#include "age/format_error.hpp"
#include "symmetric/ciphers.hpp"
#include "symmetric/hashes.hpp"

namespace totient::crypto::age {
namespace {

constexpr std::size_t chunk_size = std::size_t{1} << 16;
constexpr std::size_t tag_size = ChaCha20Poly1305::tag_size;

using FileNonce = std::array<std::uint8_t, 16>;
using ChunkNonce = std::array<std::uint8_t, ChaCha20Poly1305::nonce_size>;

ChaCha20Poly1305 payload_cipher(ByteView file_key, const FileNonce& nonce) {
  return ChaCha20Poly1305(hkdf_sha256(file_key, nonce, bytes_of("payload")));
}

// A big-endian counter, then a flag: so chunks can be neither reordered nor cut off.
ChunkNonce chunk_nonce(std::uint64_t index, bool is_last) {
  ChunkNonce nonce{};
  nonce.back() = is_last ? 1 : 0;
  for (std::size_t i = nonce.size() - 1; index != 0; index >>= 8U) {
    nonce[--i] = static_cast<std::uint8_t>(index);
  }
  return nonce;
}

[[noreturn]] void fail(const std::string& cause, std::uint64_t index) {
  throw FormatError(Stage::payload, "the file " + cause + ", after " +
                                        std::to_string(index * chunk_size) + " good bytes");
}

}  // namespace

void encrypt_payload(ByteView file_key, Source& plaintext, Sink& out, Random& random) {
  FileNonce nonce{};
  random.fill(nonce);
  out.write(nonce);
  ChaCha20Poly1305 cipher = payload_cipher(file_key, nonce);

  // Reading one byte past a chunk tells whether it is the last.
  SecretBytes chunk(chunk_size + 1);
  Bytes sealed(chunk_size + tag_size);
  std::size_t filled = plaintext.read_fully(chunk);
  for (std::uint64_t index = 0;; ++index) {
    const bool is_last = filled <= chunk_size;
    const std::size_t size = is_last ? filled : chunk_size;
    const ByteSpan result = ByteSpan(sealed).first(size + tag_size);
    cipher.seal(chunk_nonce(index, is_last), ByteView(chunk).first(size), result);
    out.write(result);
    if (is_last) return;
    chunk.front() = chunk.back();
    filled = 1 + plaintext.read_fully(ByteSpan(chunk).subspan(1));
  }
}

void decrypt_payload(ByteView file_key, BufferedSource& in, Sink& plaintext) {
  FileNonce nonce{};
  if (in.read_fully(nonce) < nonce.size()) {
    throw FormatError(Stage::header, "the file is cut short just after its header");
  }
  ChaCha20Poly1305 cipher = payload_cipher(file_key, nonce);

  Bytes buffer(chunk_size + tag_size);
  SecretBytes opened(chunk_size);
  for (std::uint64_t index = 0;; ++index) {
    const ByteView sealed = ByteView(buffer).first(in.read_fully(buffer));
    if (sealed.size() < tag_size) fail("is cut short", index);
    const ByteSpan chunk = ByteSpan(opened).first(sealed.size() - tag_size);
    const bool is_full = chunk.size() == chunk_size;
    if (is_full && cipher.open(chunk_nonce(index, false), sealed, chunk)) {
      plaintext.write(chunk);
      continue;
    }

    if (!cipher.open(chunk_nonce(index, true), sealed, chunk)) {
      fail(is_full ? "was changed" : "was changed or is cut short", index);
    }
    if (chunk.empty() && index != 0) fail("ends with an empty chunk, which age forbids", index);
    plaintext.write(chunk);
    if (!in.at_end()) fail("has extra data past its end", index + 1);
    return;
  }
}

}  // namespace totient::crypto::age
