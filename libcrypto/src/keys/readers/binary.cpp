// The binary forms that we read: DER, and what an OpenSSH private key has inside its PEM.
#include <algorithm>
#include <utility>

#include "encoding/byte_reader.hpp"
#include "encoding/pem.hpp"
#include "keys/asn1/containers.hpp"
#include "keys/asn1/protected.hpp"
#include "keys/pkcs12/pkcs12.hpp"
#include "keys/readers/readers.hpp"
#include "keys/ssh/ssh.hpp"
#include "keys/ssh/wire.hpp"

namespace totient::crypto::readers {
namespace {

using big::Mask;

// Cards and flash fill a record with zeros or ones, a cipher with a count, and an editor adds a
// line end.
std::size_t padding_size(ByteView rest) {
  using namespace std::string_view_literals;
  constexpr std::size_t largest_block = 32;
  if (!rest.empty() && rest.size() <= largest_block &&
      big::equal(rest, Bytes(rest.size(), static_cast<std::uint8_t>(rest.size()))).reveal()) {
    return rest.size();
  }
  std::size_t size = 0;
  while (size < rest.size() && pem::is_one_of(rest[size], "\0\x80\xff \t\r\n\x1a"sv)) ++size;
  return size;
}

Piece bag_piece(const pkcs12::Bag& bag) {
  const bool is_key = bag.type == pkcs12::key_bag;
  const ByteView contents = is_key ? bag.value : bag.certificate();
  if (contents.empty()) {
    return Piece::foreign(bag.type == pkcs12::revocation_bag
                              ? ForeignError(Foreign::revocation_list)
                              : ForeignError::no_key("a secret or an entry of another kind"));
  }
  MaybeClaim claim = der(contents);
  if (!claim || claim->pieces[0].unpack || !claim->pieces[0].is_key ||
      is_key == (claim->pieces[0].kind == Piece::Kind::certificate)) {
    der::fail_encoding("PKCS#12 file", "an entry is not what it says");
  }
  Piece piece = std::move(claim->pieces[0]);
  if (!is_key) return piece;
  piece.decode = [decode = piece.decode,
                  origin = KeyOrigin{bag.protection, bag.name(), {}, bag.cost}](Reading& reading) {
    return decode(reading).with_origin(origin);
  };
  return piece;
}

Piece bundle_piece(SecretBytes file) {
  Piece piece = Piece::foreign(ForeignError::other_key("a PKCS#12 file"));
  piece.is_private = true;
  piece.unpack = [file = std::move(file)](Reading& reading) {
    Pieces pieces;
    for (const pkcs12::Bag& bag : pkcs12::read_bags(file, reading)) {
      pieces.push_back(bag_piece(bag));
      pieces.back().entry = pieces.size();
    }
    if (pieces.empty())
      pieces.push_back(Piece::foreign(ForeignError::no_key("an empty PKCS#12 file")));
    return pieces;
  };
  return piece;
}

Piece piece_of(Container container, SecretBytes der) {
  if (container == Container::pkcs12) return bundle_piece(std::move(der));
  if (container == Container::dh_parameters) {
    Piece piece = Piece::foreign(ForeignError(Foreign::dh_parameters));
    piece.kind = Piece::Kind::dh_parameters;
    piece.der = std::move(der);
    return piece;
  }
  if (container == Container::certificate) {
    return {.kind = Piece::Kind::certificate,
            .thing = "a certificate",
            .der = std::move(der),
            .is_key = true};
  }
  const bool is_locked = container == Container::encrypted_pkcs8;
  Piece piece = Piece::key(describe(container, der), [der, is_locked](Reading& reading) {
    return is_locked ? decode_encrypted_pkcs8(der, reading)
                     : decode_container(der, reading.settings());
  });
  piece.is_locked = is_locked;
  piece.is_private =
      is_locked || container == Container::pkcs8 || container == Container::pkcs1_private;
  if (container == Container::request) piece.kind = Piece::Kind::request;
  if (container == Container::two_numbers) {
    piece.kind = Piece::Kind::two_numbers;
    piece.der = std::move(der);
  }
  return piece;
}

}  // namespace

Piece rsa_numbers(SecretBytes der) { return piece_of(Container::two_numbers, std::move(der)); }

// A sequence starts with the character '0', but no text goes on with a length and then a tag.
std::optional<std::size_t> stated_size(ByteView bytes) {
  if (bytes.size() < 5) return std::nullopt;
  const auto is_first_field = [&](std::size_t at) {
    return Mask::equal(bytes[at], 0x02) | Mask::equal(bytes[at], 0x06) |
           Mask::equal(bytes[at], 0x30);
  };
  const Mask is_short = Mask::less(bytes[1], 0x80) & is_first_field(2) &
                        (~Mask::equal(bytes[2], 0x30) | Mask::equal(bytes[4], 0x06)) &
                        Mask::less(bytes[3], bytes[1]);
  const Mask is_long = Mask::less(bytes[1] - big::Limb{0x80}, 4);
  if (!(Mask::equal(bytes[0], 0x30) & (is_short | is_long)).reveal()) return std::nullopt;

  big::declassify(bytes.data(), 2);  // a tag and a length
  if (bytes[1] < 0x80) return 2U + bytes[1];
  const std::size_t header = 2U + bytes[1] - 0x80U;
  if (header >= bytes.size() || !is_first_field(header).reveal()) return std::nullopt;
  big::declassify(bytes.data(), header);
  return header == 2 ? npos : header + from_big_endian(bytes.subspan(2, header - 2));
}

bool is_whole_der(ByteView bytes) {
  const std::size_t size = stated_size(bytes).value_or(npos);
  if (size > bytes.size()) return false;
  try {
    der::Reader fields = der::Reader(bytes).sequence();
    for (int i = 0; i < 10 && !fields.at_end(); ++i) fields.skip_any();
    return fields.at_end();
  } catch (const InputError&) {
    return false;
  }
}

MaybeClaim der(ByteView bytes) {
  const std::optional<std::size_t> size = stated_size(bytes);
  if (!size) return std::nullopt;
  const ByteView element = bytes.first(std::min(*size, bytes.size()));
  Claim claim{element.size() + padding_size(bytes.subspan(element.size()))};
  try {
    claim.pieces = {piece_of(classify(element), {element.begin(), element.end()})};
  } catch (const ForeignError& error) {
    claim.pieces = {Piece::foreign(error)};
    if (error.kind() == Foreign::cms_file)
      claim.pieces[0].cms.assign(element.begin(), element.end());
  } catch (const InputError& error) {
    // Among many random bytes, some begin as DER does.
    claim.pieces = {Piece::damaged(error, "damaged DER")};
    claim.pieces[0].is_key = false;
  }
  return claim;
}

MaybeClaim openssh_private(ByteView bytes) {
  if (!ssh::is_private_key(bytes)) return std::nullopt;
  try {
    const ssh::Outline outline = ssh::outline_of(bytes);
    const SecretBytes file(bytes.begin(), bytes.end());
    const std::string thing = key_of_type(outline.type);
    Piece piece = outline.type == ssh::ed25519_type
                      ? Piece::curve_key(thing, std::bind_front(ssh::decode_private_ed25519, file))
                      : Piece::key(thing, std::bind_front(ssh::decode_private, file));
    piece.is_private = piece.has_clear_half = true;
    piece.is_locked = outline.is_locked;
    return Claim{bytes.size(), {std::move(piece)}};
  } catch (const InputError& error) {
    return Claim{bytes.size(), {Piece::damaged(error)}};
  }
}

}  // namespace totient::crypto::readers
