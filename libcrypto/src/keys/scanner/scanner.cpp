#include <algorithm>

#include "encoding/pem.hpp"
#include "keys/formats/formats.hpp"
#include "keys/scanner/forms.hpp"
#include "keys/ssh/ssh.hpp"

namespace totient::crypto {
namespace {

constexpr int max_depth = 5;

// Each form, by the shape of the character that it begins with. The first that matches is taken.
constexpr auto text_forms = std::to_array<std::pair<char, Match (*)(const Spot&)>>({
    {'-', find_pem_block},
    {'{', find_jwk},
    {'"', find_stray_modulus},
    {'\'', find_stray_modulus},
    {'"', find_escaped_string},
    {'<', find_xml_key},
    {'&', find_xml_key},
    {Text::digit, ssh::find_line},
    {Text::digit, find_age_key},
    {Text::digit, find_putty_key},
    {Text::digit, find_bare_base64},
});

// Where no form begins, a word or else one character is passed over.
Found found_at(const Spot& spot) {
  for (const auto& [first, find] : text_forms) {
    if (spot.rest.shape[0] != first) continue;
    if (Match found = find(spot)) return *std::move(found);
  }
  return {std::max<std::size_t>(spot.rest.word().size(), 1), {}};
}

void scan_text(Text text, std::size_t line, int depth, const TakeItem& take) {
  std::size_t line_start = 0;
  std::size_t lead_start = 0;
  for (std::size_t at = 0; at < text.size();) {
    Found found = found_at({text.first(at).from(line_start), text.from(at), depth});
    const Text taken = text.from(at).first(found.size);
    for (Item& item : found.items) {
      SecretBytes lead = text.first(at).from(lead_start).copy();
      if (lead_start == 0) lead.insert(lead.begin(), '\n');
      item.leads.insert(item.leads.begin(), std::move(lead));
      item.offset = at;
      item.size = taken.size();
      item.line = line;
      lead_start = at + taken.size();
      take(std::move(item));
    }
    if (const std::size_t last = taken.shape.rfind('\n'); last != npos) {
      line += taken.line_breaks();
      line_start = at + last + 1;
      lead_start = std::max(lead_start, at + last);
    }
    at += taken.size();
  }
}

// `cat` may have put DER after a text. No UTF-8 has those two bytes, but other encodings may, and
// so may what is left of a damaged certificate. So it takes two of three signs.
std::size_t text_size(ByteView bytes) {
  std::optional<std::size_t> first_tag;  // or the mark of a wide text, which may have any bytes
  for (std::size_t at = 1; at < bytes.size(); ++at) {
    const std::size_t found = pem::find(text_of(bytes.subspan(at)), {"0\x81", "0\x82", "0\x83"});
    if (found == npos) break;
    at += found;
    if (!stated_size(bytes.subspan(at))) continue;
    if (!first_tag) first_tag = pem::find(text_of(bytes), {"\x02", "\x06", "\xfe\xff", "\xff\xfe"});
    const std::array signs{at < *first_tag, pem::is_one_of(bytes[at - 1], "\n"),
                           is_whole_der(bytes.subspan(at))};
    if (std::ranges::count(signs, true) >= 2) return at;
  }
  return bytes.size();
}

void scan_bytes(ByteView file, int depth, const TakeItem& take) {
  std::size_t line = 1;
  std::size_t count = 0;
  bool is_private = false;  // of the latest item
  const auto take_numbered = [&](Item item) {
    item.number = ++count;
    is_private = item.is_private;
    take(std::move(item));
  };
  while (!file.empty()) {
    if (Match found = find_binary(file)) {
      take_numbered(std::move(found->items[0]));
      file = file.subspan(found->size);
      continue;
    }
    const std::size_t size = text_size(file);
    const std::size_t count_before = count;
    std::optional<KeyText> text;
    try {
      text.emplace(file.first(size));
    } catch (const InputError& error) {
      return take_numbered(
          Item::damaged(error, depth == 0 ? Item::Kind::damaged : Item::Kind::scrap));
    }
    scan_text(text->view(), line, depth, take_numbered);
    // A key that goes on past its end may not be the key that it seems to be.
    if (count != 0 && count == count_before) {
      Item junk = Item::damaged(
          {Error::Code::damaged, "there are bytes past the last field, and they are not padding",
           "if files were joined, split them"},
          Item::Kind::scrap);
      junk.is_private = is_private;
      take_numbered(std::move(junk));
    }
    line += text->view().line_breaks();
    file = file.subspan(size);
  }
}

TakeItem appending_to(Items& items) {
  return [&items](Item item) {
    require_item_count(items.size() + 1);
    items.push_back(std::move(item));
  };
}

}  // namespace

Items unwrap(ByteView contents, const Spot& spot) {
  Items items;
  if (spot.depth == max_depth) return items;
  scan_bytes(contents, spot.depth + 1, [&](Item item) {
    const bool is_line = item.form != Item::Form::block && item.form != Item::Form::other;
    item.form = is_line ? Item::Form::marred : Item::Form::other;
    items.push_back(std::move(item));
  });
  return items;
}

void scan(ByteView file, const TakeItem& take) { scan_bytes(file, 0, take); }

void require_key_file_size(ByteView file) {
  if (file.empty()) throw InputError(Error::Code::damaged, "the key file is empty");
  if (file.size() > max_key_file_size) {
    throw InputError(Error::Code::past_limit, "this file is past the limit of 1 MiB for a key file",
                     "if it is a list of keys, split it");
  }
}

Items items_of(ByteView file) {
  require_key_file_size(file);
  Items items;
  scan(file, appending_to(items));
  return items;
}

Items items_of(Text text) {
  Items items;
  scan_text(text, 1, 0, appending_to(items));
  return items;
}

Items contents_of(const Item& item, Reading& reading) {
  Items items = item.unpack(reading);
  for (std::size_t i = 0; i < items.size(); ++i) {
    items[i].line = item.line;
    items[i].number = item.number;
    items[i].entry = i + 1;
  }
  return items;
}

bool is_all_text(ByteView file) { return !find_binary(file) && text_size(file) == file.size(); }

}  // namespace totient::crypto
