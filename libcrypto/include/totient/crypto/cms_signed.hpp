// Signed messages in the Cryptographic Message Syntax (RFC 5652 5) and in S/MIME (RFC 8551), in
// bounded memory. Only the caller's keys are trusted: a certificate inside a message vouches for
// nothing. Bad messages throw InputError.
#pragma once

#include "totient/cxx20.hpp"

#include "totient/crypto/cms.hpp"

#pragma GCC visibility push(default)

namespace totient::crypto::cms {

inline constexpr std::size_t max_signers = 64;

struct Signing {
  /// PKCS#1 v1.5 is what every receiver has. An RSA-PSS key signs with PSS in any case.
  rsa::Signing method = {rsa::SignaturePadding::pkcs1};
  bool is_attached = false;
  std::chrono::sys_seconds time =
      std::chrono::floor<std::chrono::seconds>(std::chrono::system_clock::now());
};

/// Signs the content's type, its digest and the time, and includes the certificates in the key's
/// details. A key with no certificate is named by its hash.
///
/// The bytes are signed exactly, except in detached S/MIME, which is multipart/signed. That ends
/// each line with CR LF, and refuses content that is not text.
void sign(const Key& key, Source& content, Sink& out, const Signing& signing = {},
          const Layout& layout = {}, Random& random = system_random());

/// Whether a file is a signed message in any wrapping, going by its first `recognition_size` bytes.
bool is_signed(ByteView start);
/// The same for a plaintext, which is searched only if it begins as such a message does.
bool is_signed_plaintext(ByteView start);

/// What a message says of one of its signers. None of it has been checked.
struct ClaimedSigner {
  std::string id;          ///< in hex: a certificate's serial number, or a key's identifier
  Bytes certificate = {};  ///< in DER, if the message has the one that it names
  std::optional<rsa::Signing> method = {};  ///< empty if totient does not have it
  std::optional<std::chrono::sys_seconds> time = {};
};

struct SignedOutline {
  enum class Form { binary, text, smime };

  Form form = Form::binary;
  std::optional<std::uint64_t> content_size = {};  ///< empty if the content is detached
  /// There is text beside the message that no signature covers, and that is no header.
  bool has_outside_text = false;
  /// It has headers such as Subject and From, which no signature covers either.
  bool has_mail_headers = false;
  std::vector<ClaimedSigner> signers = {};
  std::vector<Bytes> certificates = {};
};

/// Reads to the end, and checks no signature.
SignedOutline inspect_signed(Source& message);

/// What the signature must have been made with. SHA-1 is accepted only if `hash` names it.
struct Terms {
  std::optional<rsa::SignaturePadding> padding = {};
  std::optional<Hash> hash = {};
  std::optional<Hash> mgf1_hash = {};
  std::optional<std::size_t> salt_size = {};
};

struct Verified {
  std::size_t key = 0;     ///< among those that were given
  std::size_t signer = 0;  ///< among those of the outline, of which no other was checked
  SignedOutline outline;
};

/// Accepts a message that holds its content if one of the RSA keys signed that, however the message
/// names its signers. One with outside text is refused. `content` may be null, and gets nothing
/// before the signature has verified, unless `holding` allows it.
Verified verify(std::span<const Key> keys, Source& message, Sink* content, const Terms& terms = {},
                const Holding& holding = {});
Verified verify_detached(std::span<const Key> keys, Source& signature, Source& content,
                         const Terms& terms = {});

/// Lets a plaintext wait in a spool, under a key that is only in memory.
std::unique_ptr<Spool> concealing(Spool& spool, Random& random = system_random());

}  // namespace totient::crypto::cms

#pragma GCC visibility pop
