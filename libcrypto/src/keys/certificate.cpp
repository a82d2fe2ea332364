#include "keys/certificate.hpp"

#include "append.hpp"
#include "keys/containers.hpp"

namespace totient::crypto {
namespace {

using der::Reader;
using der::Tag;

ByteView key_identifier_among(Reader extensions) {
  while (!extensions.at_end()) {
    Reader extension = extensions.sequence();
    if (extension.object_id() != "2.5.29.14") continue;
    extension.skip_optional(Tag::boolean);
    return extension.enter(Tag::octet_string).public_bytes(Tag::octet_string);
  }
  return {};
}

}  // namespace

Certificate::Certificate(ByteView der) {
  Reader fields = Reader(der, "certificate").sequence().sequence();
  fields.skip_optional(der::field(0));  // the version
  const ByteView serial = fields.whole_element(Tag::integer);
  fields.sequence();  // the signature's algorithm
  append(issuer_, {fields.whole_element(Tag::sequence)});
  fields.sequence();  // the dates
  append(subject_, {fields.whole_element(Tag::sequence)});
  append(key_info_, {fields.whole_element(Tag::sequence)});
  append(id_.issuer_and_serial, {der::sequence({issuer_, serial})});

  fields.skip_optional(der::primitive_field(1));
  fields.skip_optional(der::primitive_field(2));
  if (fields.next_is(der::field(3))) {
    append(id_.key_identifier, {key_identifier_among(fields.enter(der::field(3)).last_sequence())});
  }
  fields.expect_end();
}

Key Certificate::key(const Settings& settings) const {
  return decode_spki(Reader(key_info_, "certificate").last_sequence(), settings)
      .with_origin({.certificate = id_});
}

}  // namespace totient::crypto
