#include "keys/scanner/item.hpp"

namespace totient::crypto {

Item Item::foreign(const ForeignError& error) {
  return {error.is_key() ? Kind::foreign_key : Kind::no_key, error.thing(),
          [error](Reading& /*reading*/) -> Key { throw ForeignError(error); }};
}

Item Item::damaged(const InputError& error, Kind kind) {
  return {kind, error.what(), [error](Reading& /*reading*/) -> Key { throw InputError(error); }};
}

std::string Item::place() const {
  return (line == 0 ? "item " + std::to_string(number) : "line " + std::to_string(line)) +
         (entry == 0 ? "" : ", entry " + std::to_string(entry));
}

Items Item::contents(Reading& reading) const {
  Items items = unpack(reading);
  for (std::size_t i = 0; i < items.size(); ++i) {
    items[i].line = line;
    items[i].number = number;
    items[i].entry = i + 1;
  }
  return items;
}

}  // namespace totient::crypto
