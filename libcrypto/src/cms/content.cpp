#include "cms/content.hpp"

#include <algorithm>
#include <utility>

#include "append.hpp"
#include "id_table.hpp"
#include "view_source.hpp"

namespace totient::crypto::cms {
namespace {

using big::Mask;
using der::Tag;

constexpr IdTable<BlockCipher, 3> gcm_ids{{{{BlockCipher::aes128, "2.16.840.1.101.3.4.1.6"},
                                            {BlockCipher::aes192, "2.16.840.1.101.3.4.1.26"},
                                            {BlockCipher::aes256, "2.16.840.1.101.3.4.1.46"}}}};
constexpr std::size_t min_tag_size = 12;

class MemorySpool final : public Spool {
 public:
  void write(ByteView bytes) override { append(bytes_, {bytes}); }

  std::size_t read(ByteSpan out) override {
    const std::size_t count = ViewSource(ByteView(bytes_).subspan(taken_)).read(out);
    taken_ += count;
    return count;
  }

 private:
  Bytes bytes_;
  std::size_t taken_ = 0;
};

// Gives `use` every piece but the last, which it returns. That one has two blocks or more, unless
// it is all of the ciphertext.
template <class Use>
SecretBytes all_but_last_piece(Source& ciphertext, Use use) {
  constexpr std::size_t held_back = 32;
  SecretBytes buffer(piece_size + held_back);
  std::size_t filled = ciphertext.read_fully(buffer);
  for (std::uint64_t total = 0;; total += piece_size) {
    enforce_content_limit(total + filled);
    if (filled < buffer.size()) break;
    use(ByteSpan(buffer).first(piece_size));
    std::ranges::copy(ByteView(buffer).last(held_back), buffer.begin());
    filled = held_back + ciphertext.read_fully(ByteSpan(buffer).subspan(held_back));
  }
  buffer.resize(filled);
  return buffer;
}

// Follows the last piece. These sizes are public.
Bytes finish(const Content& content, ByteView last_piece) {
  Bytes tag = content.finish();
  const ContentAlgorithm& algorithm = content.algorithm;
  if (tag.size() != algorithm.tag_size) der::fail_encoding("file", "the tag has the wrong length");
  if (algorithm.mode == CipherMode::cbc &&
      (last_piece.empty() || last_piece.size() % block_size(algorithm.cipher) != 0)) {
    der::fail_encoding("file", "the content is not whole blocks");
  }
  return tag;
}

bool decrypt_as_read(const Content& content, const Candidate& candidate, Sink& plaintext) {
  Cipher cipher = content.algorithm.start(candidate.key);
  SecretBytes last = all_but_last_piece(*content.ciphertext, [&](ByteSpan piece) {
    cipher.decrypt(piece);
    plaintext.write(piece);
  });
  const Bytes tag = finish(content, last);
  cipher.decrypt(last);

  // Each verdict is that of the whole file, which the caller learns in any case.
  if (content.algorithm.mode == CipherMode::gcm) {
    if (!(candidate.is_valid & cipher.has_tag(tag)).reveal()) return false;
  } else {
    CbcPadding padding(ByteView(last).last(block_size(content.algorithm.cipher)));
    if (!(candidate.is_valid & padding.is_valid).reveal()) return false;
    big::declassify(&padding.size, sizeof padding.size);
    last.resize(last.size() - padding.size);
  }
  plaintext.write(last);
  return true;
}

// Runs the content's check under one key, and keeps none of the plaintext.
class Trial {
 public:
  Trial(const ContentAlgorithm& algorithm, ByteView key)
      : algorithm_(&algorithm), cipher_(algorithm.start(key)) {}

  void add(ByteView piece, SecretBytes& scratch) {
    // CBC recovers after one block, so the last two are enough for its padding.
    if (algorithm_->mode == CipherMode::cbc) {
      piece = piece.last(std::min(piece.size(), 2 * block_size(algorithm_->cipher)));
    }
    scratch.assign(piece.begin(), piece.end());
    cipher_.decrypt(scratch);
  }

  Mask passes(ByteView last_piece, ByteView tag, SecretBytes& scratch) {
    add(last_piece, scratch);
    if (algorithm_->mode == CipherMode::gcm) return cipher_.has_tag(tag);
    return CbcPadding(ByteView(scratch).last(block_size(algorithm_->cipher))).is_valid;
  }

 private:
  const ContentAlgorithm* algorithm_;
  Cipher cipher_;
};

// The content chooses among the candidates. If their padding alone did, a sender could put a guess
// before a key of its own, and learn from a failure that the guess was well padded.
bool check_then_decrypt(const Content& content, std::span<const Candidate> candidates,
                        Sink& plaintext, Spool& spool) {
  std::vector<Trial> trials;
  for (const Candidate& candidate : candidates)
    trials.emplace_back(content.algorithm, candidate.key);
  SecretBytes scratch;
  const SecretBytes last = all_but_last_piece(*content.ciphertext, [&](ByteView piece) {
    spool.write(piece);
    for (Trial& trial : trials) trial.add(piece, scratch);
  });
  const Bytes tag = finish(content, last);

  Candidate chosen{SecretBytes(key_size(content.algorithm.cipher)), {}};
  for (std::size_t i = 0; i < trials.size(); ++i) {
    const Mask opens = candidates[i].is_valid & trials[i].passes(last, tag, scratch);
    assign_if(opens, chosen.key, candidates[i].key);
    chosen.is_valid |= opens;
  }
  if (!chosen.is_valid.reveal()) return false;  // the verdict on the whole file

  spool.write(last);
  if (!decrypt_as_read({content.algorithm, &spool, [&] { return Bytes(tag); }}, chosen,
                       plaintext)) {
    throw Error("the temporary copy of the file changed while it was read",
                "discard the output, and suspect the disk");
  }
  return true;
}

}  // namespace

void enforce_content_limit(std::uint64_t size) {
  if (size <= max_content_size) return;
  throw InputError("the content is past the limit for CMS, 64 GiB less 32 bytes",
                   "the age format has no limit");
}

ContentAlgorithm ContentAlgorithm::read(der::Algorithm algorithm) {
  if (auto cbc = der::CbcAlgorithm::read(algorithm))
    return {cbc->cipher, CipherMode::cbc, std::move(cbc->iv)};
  const std::optional<BlockCipher> cipher = gcm_ids.find(algorithm.id);
  if (!cipher) {
    throw InputError(
        "the file's cipher, " + algorithm.id + ", is none of AES-GCM, AES-CBC and 3DES-CBC",
        "`openssl cms -decrypt -provider default -provider legacy` may open it");
  }
  der::Reader fields = algorithm.parameters.last_sequence();
  const ByteView nonce = fields.public_bytes(Tag::octet_string);
  const std::size_t tag_size = fields.at_end() ? min_tag_size : fields.count();
  fields.expect_end();
  if (nonce.empty() || tag_size < min_tag_size || tag_size > Cipher::tag_size) {
    fields.fail("GCM's nonce or tag has the wrong length");
  }
  return {*cipher, CipherMode::gcm, {nonce.begin(), nonce.end()}, tag_size};
}

SecretBytes ContentAlgorithm::encode() const {
  return der::algorithm(gcm_ids.id_of(cipher), der::sequence({der::element(Tag::octet_string, {iv}),
                                                              der::integer(tag_size)}));
}

bool decrypt_content(const Content& content, std::span<const Candidate> candidates, Sink& plaintext,
                     const Holding& holding) {
  if (holding.output_is_provisional && candidates.size() == 1) {
    return decrypt_as_read(content, candidates[0], plaintext);
  }
  MemorySpool memory;
  return check_then_decrypt(content, candidates, plaintext,
                            holding.spool != nullptr ? *holding.spool : memory);
}

}  // namespace totient::crypto::cms
