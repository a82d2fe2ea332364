#include "support/cms_parts.hpp"

#include "encoding/append.hpp"
#include "envelopes/cms/content.hpp"

namespace totient::test {
namespace {

namespace der = crypto::der;
using der::Tag;

std::string file_of(std::string_view type, ByteView recipients, ByteView algorithm,
                    ByteView ciphertext, ByteView trailer) {
  const SecretBytes content = der::sequence({der::object_id("1.2.840.113549.1.7.1"), algorithm,
                                             der::element(der::primitive_field(0), {ciphertext})});
  return std::string(text_of(der::sequence(
      {der::object_id(type),
       der::element(der::field(0),
                    {der::sequence({der::integer(2), recipients, content, trailer})})})));
}

}  // namespace

SecretBytes pkcs1_recipient(ByteView block) {
  return der::sequence({der::integer(2), der::element(der::primitive_field(0), {Bytes(20)}),
                        der::algorithm(der::rsa_encryption, der::null()),
                        der::element(Tag::octet_string, {block})});
}

SecretBytes set_of(const std::vector<SecretBytes>& elements) {
  SecretBytes contents;
  for (const SecretBytes& element : elements) crypto::append(contents, {element});
  return der::element(Tag::set, {contents});
}

std::string cbc_file(ByteView recipients, const der::CbcAlgorithm& cbc, ByteView ciphertext) {
  return file_of(crypto::cms::enveloped_data, recipients, cbc.encode(), ciphertext, {});
}

std::string gcm_file(ByteView recipients, ByteView key, const std::string& plaintext,
                     ByteView attributes) {
  const crypto::cms::ContentAlgorithm gcm{crypto::BlockCipher::aes256, crypto::CipherMode::gcm,
                                          Bytes(12, 3), 16};
  crypto::Cipher cipher = gcm.start(key);
  SecretBytes trailer;
  if (!attributes.empty()) {
    cipher.authenticate(der::element(Tag::set, {attributes}));
    trailer = der::element(der::field(1), {attributes});
  }
  Bytes content(plaintext.begin(), plaintext.end());
  cipher.encrypt(content);
  crypto::append(trailer, {der::element(Tag::octet_string, {cipher.tag()})});
  return file_of(crypto::cms::auth_enveloped_data, recipients, gcm.encode(), content, trailer);
}

GcmParts::GcmParts(const std::string& file) {
  der::Reader outer = der::Reader(bytes_of(file)).last_sequence();
  outer.object_id();
  der::Reader fields = outer.enter(der::field(0)).last_sequence();
  fields.integer();
  crypto::append(recipients, {fields.whole_element(Tag::set)});
  der::Reader content = fields.sequence();
  content.object_id();
  const auto algorithm = crypto::cms::ContentAlgorithm::read(der::Algorithm::read(content)).value();
  cipher = name_of(algorithm.cipher, algorithm.mode);
  nonce = algorithm.iv;
  crypto::append(ciphertext, {content.read(der::primitive_field(0))});
}

}  // namespace totient::test
