#include "envelopes/age/file.hpp"

#include "encoding/armor_writer.hpp"
#include "envelopes/age/armor.hpp"
#include "envelopes/age/format_error.hpp"
#include "envelopes/age/payload.hpp"
#include "streams/narrowed_text.hpp"
#include "symmetric/ciphers.hpp"

namespace totient::crypto::age {
namespace {

void read_binary(const Unwrap& unwrap, BufferedSource& in, Sink& plaintext, const Team& team) {
  const Header header(in);
  const SecretBytes file_key = unwrap(header.stanzas());
  if (file_key.size() != file_key_size) {
    throw FormatError(Error::Code::damaged, Stage::header,
                      "the age header is damaged: the file key has the wrong size");
  }
  header.verify(file_key);
  decrypt_payload(file_key, in, plaintext, team);
}

}  // namespace

void write_file(std::span<const Stanza> stanzas, ByteView file_key, Source& plaintext, Sink& out,
                Armor armor, Random& random, const Team& team) {
  const ChaCha20Poly1305 trial(Bytes(32));  // where the cipher is forbidden, nothing is written
  ArmorWriter armored(out, "AGE ENCRYPTED FILE");
  Sink& target = armor == Armor::on ? armored : out;
  target.write(bytes_of(encode_header(stanzas, file_key)));
  encrypt_payload(file_key, plaintext, target, random, team);
  if (armor == Armor::on) armored.finish();
}

void read_file(const Unwrap& unwrap, Source& in, Sink& plaintext, const Team& team) {
  NarrowedText text(in);
  BufferedSource file(text);
  if (ArmorReader::is_ahead(file)) {
    ArmorReader armor(file);
    BufferedSource binary(armor);
    return read_binary(unwrap, binary, plaintext, team);
  }
  if (text.was_utf16() && file.peek(format_name.size()) == format_name) {
    throw FormatError(Error::Code::damaged, Stage::header,
                      "the file was re-encoded as UTF-16 text, which destroys it",
                      "PowerShell's > does that; encrypt again to a named file, or with armor");
  }
  read_binary(unwrap, file, plaintext, team);
}

}  // namespace totient::crypto::age
