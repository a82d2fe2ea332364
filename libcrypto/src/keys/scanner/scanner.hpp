// Cuts a key file into items, and the text between them. The scanner knows nothing of comments, or
// of what its caller wants. It throws nothing about the contents, since damage is an item too.
#pragma once

#include "encoding/json.hpp"
#include "encoding/key_text.hpp"
#include "keys/scanner/item.hpp"

namespace totient::crypto {

using TakeItem = std::function<void(Item)>;

/// Hands over the items in order. A file may have any size.
void scan(ByteView file, const TakeItem& take);
void scan(Text text, const TakeItem& take);

/// All of a key file's items. A file that is empty or past a limit is an InputError.
Items items_of(ByteView file);
Items items_of(Text text);
void require_key_file_size(ByteView file);

/// Whether no part of a file is in a binary form.
bool is_all_text(ByteView file);

Item item_of_jwk(json::Value object);

}  // namespace totient::crypto
