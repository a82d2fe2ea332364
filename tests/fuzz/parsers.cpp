#include <algorithm>
#include <stdexcept>

#include "asn1/ber.hpp"
#include "audit/single_key.hpp"
#include "calc/expression.hpp"
#include "fuzz/targets.hpp"
#include "protocols/code_exchange.hpp"
#include "support/records.hpp"
#include "support/scripted_link.hpp"
#include "support/short_primes.hpp"
#include "support/streams.hpp"
#include "totient/big/constant_plan.hpp"
#include "totient/crypto/age.hpp"
#include "totient/crypto/audit.hpp"
#include "totient/crypto/block_file.hpp"
#include "totient/crypto/cms_signed.hpp"
#include "totient/crypto/exchange.hpp"
#include "totient/crypto/key_export.hpp"
#include "totient/crypto/sshsig.hpp"
#include "totient/crypto/x509.hpp"

namespace totient::test {
namespace {

namespace dh = crypto::dh;
namespace fs = crypto::fs;
using crypto::Key;

void require(bool condition, const char* what) {
  if (!condition) throw std::logic_error(what);
}

template <void (*Read)(ByteView)>
bool accepted_by(ByteView input) try {
  Read(input);
  return true;
} catch (const InputError&) {
  return false;
}

bool has(ByteView input, std::string_view part) {
  return text_of(input).find(part) != std::string_view::npos;
}

crypto::Settings weak() { return {.allow_weak = true}; }

// Other hashes are slow by design, and their parameters have been read by the time that a
// passphrase is asked for. The seeds of these ask for little work.
bool gets_passphrase(ByteView input) {
  if (has(input, "ENCRYPTED PRIVATE") || has(input, "OPENSSH")) return false;
  return has(input, "DEK-Info") || has(input, "Argon2-Memory: 8\nArgon2-Passes: 1\n") ||
         has(input, "\x02\x01\x03\x30");
}

void key_file(ByteView input) {
  struct Declined {};
  const auto ask = [&] {
    if (!gets_passphrase(input)) throw Declined();
    return SecretBytes(4, 'x');
  };
  const std::vector<crypto::audit::Sighting> seen = crypto::audit::survey(input);
  if (crypto::parse_dh_parameters(input, weak())) return;
  try {
    for (const Key& key : crypto::KeyFile::parse(input, weak(), ask).keys) {
      require(key.type() != crypto::KeyType::rsa || !seen.empty() ||
                  text_of(input).find_first_of("#{") != std::string_view::npos,
              "the audit misses a key that we read");
      const auto format = key.is_private() ? crypto::KeyFormat::pkcs8 : crypto::KeyFormat::spki;
      const SecretBytes written = key.encode(format, crypto::KeyEncoding::der);
      try {
        require(Key::parse(written, weak()).encode(format, crypto::KeyEncoding::der) == written,
                "a key changed");
      } catch (const InputError&) {
        require(false, "a key that we wrote is refused");
      }
    }
  } catch (const Declined&) {
    return;
  }
}

// What comes out of the BER reader is already in its final form.
void ber_element(ByteView input) {
  const auto element_of = [](ByteView bytes) {
    StringSource source{std::string(text_of(bytes))};
    crypto::BufferedSource buffered(source);
    return crypto::ber::Reader(buffered).element();
  };
  const SecretBytes element = element_of(input);
  require(element_of(element) == element, "an element changed");
}

bool asn1(ByteView input) {
  const bool is_element = accepted_by<ber_element>(input);
  return accepted_by<key_file>(input) || is_element;
}

// The seeds all hold this, so a file that passes its check with anything else is a forgery.
constexpr std::string_view message = "Attack at dawn.\n";

const crypto::rsa::PrivateKey& rsa_key() {
  static const auto key = own_rsa_key(1024);
  return key;
}

// The seeds' passphrase has a work factor of 2.
crypto::AskPassphrase seeds_passphrase() {
  return [] { return SecretBytes(4, 'x'); };
}

void age_file(ByteView input) {
  namespace age = crypto::age;
  static const std::array keys{age::KeyPair::of(Key(rsa_key())),
                               age::KeyRing::read(bytes_of(released("age.key"))).curve_keys[0],
                               age::KeyRing::read(bytes_of(released("ed25519.ssh"))).curve_keys[0]};
  StringSource inspected(std::string(text_of(input)), 333);
  const crypto::Outline outline = age::inspect({}, inspected, input.size());
  StringSource source(std::string(text_of(input)), 333);
  StringSink sink;
  age::decrypt_with({keys[0].identity, keys[1].identity, keys[2].identity,
                     age::passphrase_identity(seeds_passphrase(), 4)},
                    source, sink);
  require(sink.data == message, "a changed age file was accepted");
  require(outline.content_size == message.size(), "the size was wrong");
}

// Whatever is taken for a key pair must work as one.
void age_keys(ByteView input) {
  for (const auto& key : crypto::age::KeyRing::read(input, {weak()}).curve_keys) {
    const SecretBytes file_key(16, 7);
    CountingRandom random(1);
    try {
      const crypto::age::Stanza stanza = key.recipient->wrap(file_key, random);
      require(!key.identity || key.identity->unwrap(stanza) == file_key, "the halves differ");
    } catch (const InputError&) {
      require(false, "a key that we read cannot be used");
    }
  }
}

void ssh_signature(ByteView input) {
  static const auto key = own_rsa_key(2048).public_key();
  if (!crypto::sshsig::is_signature(input))
    throw InputError(Error::Code::wrong_kind, "not a signature");
  StringSource source{std::string(message)};
  crypto::sshsig::verify(key, source, input);
}

void block_file(ByteView input) {
  using enum crypto::BlockEncoding;
  const Bytes block = crypto::decode_block(input, 256);
  if (block.size() != 256) throw InputError(Error::Code::invalid_value, "not a block");
  for (const auto encoding : {raw, hex, base64, base64url})
    require(crypto::decode_block(encode_block(block, encoding), 256) == block, "a block changed");
}

void cms_outline(ByteView input) {
  StringSource source(std::string(text_of(input)), 333);
  crypto::cms::inspect({{Key(rsa_key().public_key())}, SecretBytes(32, 7)}, source);
}

void cms_file(ByteView input) {
  namespace cms = crypto::cms;
  static const cms::Keys keys{{Key(rsa_key())}, SecretBytes(32, 7)};
  cms::is_cms(input);
  accepted_by<cms_outline>(input);
  StringSource source(std::string(text_of(input)), 333);
  StringSink sink;
  try {
    const cms::Integrity integrity = cms::decrypt(keys, source, sink, {}, cms::Integrity::none);
    require(integrity == cms::Integrity::none || sink.data == message,
            "a changed CMS file was accepted");
  } catch (const InputError&) {
    require(sink.data.empty(), "plaintext was released from a bad file");
    throw;
  }
}

void signed_cms(ByteView input) {
  namespace cms = crypto::cms;
  static const Key key(rsa_key().public_key());
  cms::is_signed(input);
  cms::is_signed_plaintext(input);
  const auto source = [&] { return StringSource(std::string(text_of(input)), 333); };
  StringSource described = source();
  StringSource file = source();
  if (!cms::inspect_signed(described).content_size) {
    StringSource content(std::string(message), 333);
    cms::verify_detached({&key, 1}, file, content);
    return;
  }
  StringSink sink;
  try {
    cms::verify({&key, 1}, file, &sink);
  } catch (const InputError&) {
    require(sink.data.empty(), "content was released from a bad message");
    throw;
  }
  std::erase(sink.data, '\r');
  require(sink.data == message, "a changed message was accepted");
}

void wrapped_key(ByteView input) {
  require(text_of(crypto::unwrap_material(rsa_key(), input)) == message,
          "a changed key was unwrapped");
}

void certificate(ByteView input) {
  if (!crypto::x509::summarize(Key::parse(input, weak())))
    throw InputError(Error::Code::wrong_kind, "no certificate");
}

// A subject, and then an alternative name on each line.
void subject(ByteView input) {
  namespace x509 = crypto::x509;
  const std::vector<std::string> lines = lines_of(std::string(text_of(input)));
  if (lines.empty()) throw InputError(Error::Code::invalid_value, "no subject");
  const x509::Subject parsed(lines[0], std::span(lines).subspan(1));
  try {
    const auto summary = x509::summarize(Key::parse(x509::request(Key(rsa_key()), parsed), weak()));
    require(summary.value().alternative_names == parsed.alternative_names(), "a name changed");
  } catch (const InputError&) {
    require(false, "a request that we wrote is refused");
  }
}

// Neither step may refuse anything.
bool audit(ByteView input) {
  std::vector<crypto::audit::PublicNumbers> keys;
  for (const crypto::audit::Sighting& seen : crypto::audit::survey(input)) {
    if (!seen.numbers) continue;
    keys.push_back(*seen.numbers);
    const auto& [n, e] = keys.back();
    if (n < 2 || n.bit_length() > 1024) continue;
    crypto::audit::has_close_primes(n, {});
    crypto::audit::has_small_private_exponent(n, e, {});
    crypto::audit::has_roca_fingerprint(n, {});
  }
  return !keys.empty();
}

void plan(ByteView input) {
  const auto parsed = big::ConstantPlan::parse(text_of(input));
  const big::Integer x = (big::Integer(1) << 130) - 5;
  require(parsed.times(x) == parsed.constant() * x, "a plan is wrong");
  require(big::ConstantPlan::parse(parsed.to_text()).to_text() == parsed.to_text(),
          "a plan changed");
  if (has(input, "split") || parsed.constant() <= 0) return;
  static_cast<void>(parsed.to_c("f"));
}

// It leaves out what reads a file, and what is within the limits but takes minutes.
void expression(ByteView input) {
  const bool grows = has(input, "^") || has(input, "**") || has(input, "<<");
  const bool is_slow =
      has(input, "prime") || has(input, "powmod") || has(input, "gcd") || has(input, "lcm");
  if (has(input, "@") || (grows && is_slow) || (has(input, ";") && has(input, "*")) ||
      input.size() > 200)
    throw InputError(Error::Code::invalid_value, "left out");
  static app::Context context({});
  app::calc::Variables variables;
  app::calc::run_line(text_of(input), variables, context, [](const big::Integer& /*value*/) {});
}

// The first byte chooses the side. The seeds are what its peer says in the known answers.
void converse(crypto::Party& party, ByteView input) {
  for (ByteView rest = input.subspan(1); !rest.empty();) {
    const ByteView piece = rest.first(std::min<std::size_t>(rest.size(), 37));
    party.receive(piece);
    rest = rest.subspan(piece.size());
  }
  if (!party.is_done()) throw InputError(Error::Code::invalid_value, "the peer fell silent");
}

void identification(ByteView input) {
  static const auto key = Key::parse(own_records("fs.txt")[0].bytes("pkcs8"), weak()).fs_private();
  if (input.empty()) throw InputError(Error::Code::invalid_value, "no side");
  const bool speaks_first = input[0] % 2 == 0;
  CountingRandom random(speaks_first ? 0x01 : 0x81);
  converse(*(speaks_first ? fs::verifier(key.public_key(), random) : fs::prover(key, random)),
           input);
}

void exchange(ByteView input) {
  static const auto group = dh::Group::named("ffdhe2048");
  static const std::array keys{own_rsa_key(2048), own_rsa_key(2049)};
  if (input.empty()) throw InputError(Error::Code::invalid_value, "no side");
  const std::size_t side = input[0] % 2;
  dh::Terms terms{group, {}};
  if (input[0] % 4 < 2) terms.identities = {keys.at(side), keys.at(1 - side).public_key()};
  CountingRandom random(side == 0 ? 0x01 : 0x81);
  converse(
      *(side == 0 ? dh::Exchange::connector(terms, random) : dh::Exchange::listener(terms, random)),
      input);
}

// The first byte also chooses between the real prime and a short one, which is far quicker.
void code_exchange(ByteView input) {
  namespace jpake = crypto::jpake;
  static const std::array primes{dh::Group::named("ffdhe3072").parameters().p,
                                 safe_prime_of_128_bits()};
  if (input.empty()) throw InputError(Error::Code::invalid_value, "no side");
  const bool connects = input[0] % 2 == 0;
  CountingRandom random(connects ? 0x01 : 0x81);
  const jpake::Terms terms{jpake::Code::parse(bytes_of("482119305"))};
  converse(
      *exchange_below(primes.at(input[0] / 2 % 2),
                      connects ? jpake::Side::connector : jpake::Side::listener, terms, random),
      input);
}

// The seeds are what the peer says under a key of zeros.
void file_transfer(ByteView input) {
  if (input.empty()) throw InputError(Error::Code::invalid_value, "no side");
  ScriptedLink link(input.subspan(1));
  const std::string content = "Meet at noon.";
  if (input[0] % 2 == 0) {
    StringSource source(content);
    return crypto::transfer::Sender(link, Bytes(32), {"note.txt", content.size()}).send(source);
  }
  StringSink sink;
  crypto::transfer::Receiver(link, Bytes(32)).accept(sink, [&] {
    require(sink.data == content, "a changed file was accepted");
  });
}

}  // namespace

const std::map<std::string, FuzzTarget>& fuzz_targets() {
  static const std::map<std::string, FuzzTarget> targets{
      {"asn1", asn1},
      {"pem", accepted_by<key_file>},
      {"ssh", accepted_by<key_file>},
      {"jwk", accepted_by<key_file>},
      {"pkcs12", accepted_by<key_file>},
      {"putty", accepted_by<key_file>},
      {"xml", accepted_by<key_file>},
      {"certificate", accepted_by<certificate>},
      {"subject", accepted_by<subject>},
      {"audit", audit},
      {"age", accepted_by<age_file>},
      {"age-keys", accepted_by<age_keys>},
      {"sshsig", accepted_by<ssh_signature>},
      {"block", accepted_by<block_file>},
      {"cms", accepted_by<cms_file>},
      {"smime", accepted_by<cms_file>},
      {"signed-cms", accepted_by<signed_cms>},
      {"wrapped-key", accepted_by<wrapped_key>},
      {"plan", accepted_by<plan>},
      {"expression", accepted_by<expression>},
      {"identification", accepted_by<identification>},
      {"exchange", accepted_by<exchange>},
      {"code-exchange", accepted_by<code_exchange>},
      {"transfer", accepted_by<file_transfer>},
      {"arithmetic", fuzz_arithmetic}};
  return targets;
}

}  // namespace totient::test
