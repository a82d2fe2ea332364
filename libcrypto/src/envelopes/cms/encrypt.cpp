// AuthEnvelopedData (RFC 5083 2.1).
#include <array>

#include "encoding/append.hpp"
#include "encoding/armor_writer.hpp"
#include "envelopes/cms/content_key.hpp"
#include "envelopes/cms/recipients.hpp"

namespace totient::crypto::cms {
namespace {

using der::Tag;

constexpr std::string_view plain_data = "1.2.840.113549.1.7.1";
constexpr std::size_t nonce_size = 12;

// An element that the content lies in.
struct Enclosure {
  Tag tag;
  SecretBytes before;
  std::size_t size_after = 0;
};

// All that comes before the content, from the enclosures in order from the inside.
SecretBytes opening(std::span<const Enclosure> enclosures,
                    std::optional<std::uint64_t> content_size) {
  const auto indefinite = [](Tag tag) { return SecretBytes{static_cast<std::uint8_t>(tag), 0x80}; };
  SecretBytes inner = content_size ? der::header(der::primitive_field(0), *content_size)
                                   : indefinite(der::field(0));
  std::uint64_t size_after = 0;
  for (const Enclosure& enclosure : enclosures) {
    size_after += enclosure.size_after;
    SecretBytes outer = content_size
                            ? der::header(enclosure.tag, enclosure.before.size() + inner.size() +
                                                             *content_size + size_after)
                            : indefinite(enclosure.tag);
    append(outer, {enclosure.before, inner});
    inner = outer;
  }
  return inner;
}

SecretBytes opening(ByteView recipients, const ContentAlgorithm& algorithm,
                    std::optional<std::uint64_t> content_size) {
  std::array<Enclosure, 4> enclosures{{{Tag::sequence, der::object_id(plain_data)},
                                       {Tag::sequence, der::integer(0), 2 + algorithm.tag_size},
                                       {der::field(0), {}},
                                       {Tag::sequence, der::object_id(auth_enveloped_data)}}};
  append(enclosures[0].before, {algorithm.encode()});
  append(enclosures[1].before, {recipients});
  return opening(enclosures, content_size);
}

// In BER, two elements end before the tag and three after it.
SecretBytes closing(ByteView tag, bool is_der) {
  SecretBytes bytes(is_der ? 0 : 2 * 2);
  append(bytes, {der::element(Tag::octet_string, {tag}), Bytes(is_der ? 0 : 3 * 2)});
  return bytes;
}

[[noreturn]] void refuse_changed_size() {
  throw InputError(Error::Code::invalid_value, "its size changed while it was read",
                   "wait until it is whole, or give it through a pipe");
}

void write_file(const Keys& recipients, Source& plaintext, Sink& out,
                std::optional<std::uint64_t> size, Random& random) {
  enforce_content_limit(size.value_or(0));
  // A key may not be wrapped under a shorter one (RFC 3565 2.3.2).
  ContentAlgorithm algorithm{
      recipients.secret ? cipher_for(*recipients.secret) : BlockCipher::aes256, CipherMode::gcm,
      Bytes(nonce_size), Cipher::tag_size};
  const SecretBytes key = new_content_key(key_size(algorithm.cipher), random);
  random.fill(algorithm.iv);
  const SecretBytes wrapped_keys = encode_recipients(recipients, key, random);

  SecretBytes buffer(piece_size);
  ByteSpan piece = ByteSpan(buffer).first(plaintext.read_fully(buffer));
  if (piece.size() < piece_size) size = piece.size();
  Cipher cipher = algorithm.start(key);
  cipher.encrypt(piece);  // where the cipher is forbidden, nothing is written
  out.write(opening(wrapped_keys, algorithm, size));

  std::uint64_t total = 0;
  while (!piece.empty()) {
    total += piece.size();
    enforce_content_limit(total);
    if (size && total > *size) refuse_changed_size();
    if (!size) out.write(der::header(Tag::octet_string, piece.size()));
    out.write(piece);
    piece = piece.first(piece.size() < piece_size ? 0 : plaintext.read_fully(buffer));
    if (!piece.empty()) cipher.encrypt(piece);
  }
  if (size && total != *size) refuse_changed_size();
  out.write(closing(cipher.tag(), size.has_value()));
}

}  // namespace

void encrypt(const Keys& recipients, Source& plaintext, Sink& out, const Layout& layout,
             Random& random) {
  ArmorWriter armored(out, "CMS");
  write_file(recipients, plaintext, layout.armor == Armor::on ? armored : out, layout.size, random);
  if (layout.armor == Armor::on) armored.finish();
}

}  // namespace totient::crypto::cms
