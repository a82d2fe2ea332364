#include "keys/readers/piece.hpp"

#include <utility>

namespace totient::crypto {

Piece Piece::key(std::string thing, std::function<Key(Reading&)> decode) {
  return {.thing = std::move(thing), .decode = std::move(decode), .is_key = true};
}

Piece Piece::curve_key(const std::string& thing, std::function<CurveKey(Reading&)> decode) {
  Piece piece = foreign(ForeignError::only_for_age(thing));
  piece.decode_curve = std::move(decode);
  return piece;
}

Piece Piece::foreign(const ForeignError& error) {
  return {.thing = error.thing(),
          .decode = [error](Reading& /*reading*/) -> Key { throw ForeignError(error); },
          .is_key = error.is_key()};
}

Piece Piece::damaged(const InputError& error, std::string thing) {
  return key(std::move(thing), [error](Reading& /*reading*/) -> Key { throw InputError(error); });
}

Piece Piece::stray(std::string thing) { return {.kind = Kind::stray, .thing = std::move(thing)}; }

void Piece::demote(Standing lower, const std::string& where) {
  if (lower < standing || is_prose()) return;
  standing = lower;
  reason = thing + ' ' + where;
}

std::string Piece::place() const {
  return (item != 0 ? "item " + std::to_string(item) : "line " + std::to_string(line + 1)) +
         (entry == 0 ? "" : ", entry " + std::to_string(entry));
}

void add_pieces(Pieces& pieces, Pieces more, std::size_t lines) {
  if (pieces.size() + more.size() > max_pieces) throw TooManyPieces();
  for (Piece& piece : more) {
    piece.line += lines;
    pieces.push_back(std::move(piece));
  }
}

Pieces unpacked(Pieces pieces, Reading& reading) {
  Pieces all;
  for (Piece& piece : pieces) {
    if (!piece.unpack || piece.standing != Piece::Standing::listed) {
      all.push_back(std::move(piece));
      continue;
    }
    Pieces contents;
    try {
      contents = piece.unpack(reading);
    } catch (const InputError& error) {
      if (error.code() == Error::Code::wrong_passphrase) throw;
      contents = {Piece::damaged(error)};
    }
    for (Piece& content : contents) {
      content.line = piece.line;
      content.item = piece.item;
      all.push_back(std::move(content));
    }
  }
  return all;
}

Pieces keys_set_aside(Pieces pieces, const std::string& where) {
  std::erase_if(pieces, [](const Piece& piece) { return !piece.is_key; });
  for (Piece& piece : pieces) {
    if (piece.standing == Piece::Standing::revoked) piece.standing = Piece::Standing::aside;
    piece.demote(Piece::Standing::aside, where);
  }
  return pieces;
}

}  // namespace totient::crypto
