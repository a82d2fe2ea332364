#pragma once

#include <optional>

#include "encoding/decoded_text.hpp"
#include "envelopes/age/armor.hpp"
#include "envelopes/age/header.hpp"
#include "streams/buffered_source.hpp"

namespace totient::crypto::age {

/// An age file, binary or armored, that has been read as far as its payload.
class FileReader {
 public:
  explicit FileReader(Source& in);
  FileReader(const FileReader&) = delete;
  FileReader& operator=(const FileReader&) = delete;
  ~FileReader() = default;

  [[nodiscard]] bool is_armored() const { return armor_.has_value(); }
  [[nodiscard]] const Header& header() const { return header_; }
  BufferedSource& payload() { return decoded_ ? *decoded_ : file_; }

 private:
  BufferedSource& take_off_armor();

  DecodedText text_;
  BufferedSource file_;
  std::optional<ArmorReader> armor_;
  std::optional<BufferedSource> decoded_;
  Header header_;
};

/// Whether an identity's error leaves the other stanzas and identities worth trying.
bool is_near_miss(const InputError& error);

}  // namespace totient::crypto::age
