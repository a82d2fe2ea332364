#include "asn1/ber.hpp"
#include "encoding/json.hpp"
#include "encoding/pem.hpp"
#include "keys/asn1/certificate.hpp"
#include "keys/asn1/containers.hpp"
#include "keys/readers/readers.hpp"
#include "schemes/rsa/limits.hpp"
#include "totient/crypto/audit.hpp"

namespace totient::crypto::audit {
namespace {

// A long text is read in parts, each of which ends with a line, and not inside a PEM block. JSON
// must stay whole.
std::size_t size_of_part(ByteView text) {
  constexpr std::size_t usual = max_key_file_size / 2;
  constexpr std::size_t longest_block = std::size_t{1} << 16;
  if (text.size() <= max_key_file_size) return text.size();
  if (KeyText(text.first(64)).view().past(" \t\r\n").shape.find_first_of("{[") == 0) {
    try {
      std::string_view rest = text_of(text);
      json::take_value(rest);
      if (text.size() - rest.size() > usual) return text.size() - rest.size();
    } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): then it is text like any other
    }
  }
  const std::string_view ahead = text_of(text.subspan(usual, longest_block));
  const std::size_t marker = pem::find(ahead, {"-----END", "Private-MAC:"});
  const std::size_t from = marker == npos ? 0 : marker;
  const std::size_t line_end = pem::find(ahead.substr(from), {"\n"});
  return usual + (line_end == npos ? 0 : from + line_end + 1);
}

bool may_hide_rsa_keys(const ForeignError& error) {
  return error.kind() && error.is_key() && error.kind() != Foreign::hex_secret;
}

class Survey {
 public:
  Survey(const big::Engine& engine, std::span<const SecretBytes> passphrases)
      : settings_{engine, true}, passphrases_(passphrases) {}

  void add(const Piece& piece) {
    if (!piece.cms.empty()) return add_certificates_of(piece);
    // To load a DH key may mean testing its group.
    if (!piece.is_key || piece.thing == key_of_type("1.2.840.113549.1.3.1")) return;
    try {
      with_each_passphrase([&](Reading& reading) { read(piece, reading); });
    } catch (const rsa::UnfitNumbers& unfit) {
      sight(piece).numbers = {unfit.n(), unfit.e()};
    } catch (const rsa::SmallPrime& error) {
      report(piece, Problem::small_factor, error.what());
    } catch (const ForeignError& error) {
      if (error.kind() == Foreign::other_protection)
        return report(piece, Problem::unreadable, error.what());
      if (may_hide_rsa_keys(error)) sight(piece).description = error.thing();
    } catch (const InputError& error) {
      // Prose and comments have scraps of keys that were never whole.
      if (piece.standing != Piece::Standing::listed && !piece.is_private) return;
      const bool is_invalid = error.code() == Error::Code::invalid_key;
      report(piece, is_invalid ? Problem::invalid : Problem::unreadable, error.what());
    }
  }

  std::vector<Sighting> result() && { return std::move(sightings_); }

 private:
  // SignedData (RFC 5652 5.1), as in a .p7b file.
  void add_certificates_of(const Piece& piece) try {
    if (der::Reader(piece.cms).partial_sequence().object_id() != "1.2.840.113549.1.7.2") return;
    const SecretBytes der = ber::to_der(piece.cms);
    der::Reader info = der::Reader(der, "file").sequence();
    info.object_id();
    der::Reader fields = info.enter(der::field(0)).sequence();
    for (int i = 0; i < 3; ++i) fields.skip_any();  // the version, the hashes and the content
    if (!fields.next_is(der::field(0))) return;
    std::size_t entry = 0;
    for (der::Reader list = fields.enter(der::field(0)); !list.at_end();) {
      const readers::MaybeClaim claim = readers::der(list.any_element());
      ++entry;
      if (!claim || claim->pieces[0].kind != Piece::Kind::certificate) continue;
      Piece certificate = claim->pieces[0];
      certificate.entry = entry;
      add_from(piece, std::move(certificate));
    }
  } catch (const InputError& error) {
    sight(piece).description = std::string("a signed CMS file (") + error.what() + ')';
  }

  void add_from(const Piece& container, Piece content) {
    content.line = container.line;
    content.item = container.item;
    add(content);
  }

  template <class Use>
  void with_each_passphrase(Use use) const {
    for (std::size_t i = 0;; ++i) {
      Reading reading(
          settings_, passphrases_.empty() ? AskPassphrase() : [&] { return passphrases_[i]; });
      reading.take_public_halves();
      try {
        return use(reading);
      } catch (const InputError& error) {
        if (error.code() != Error::Code::wrong_passphrase) throw;
        if (i + 1 >= passphrases_.size()) throw;
      }
    }
  }

  void read(const Piece& piece, Reading& reading) {
    if (piece.unpack) {
      for (Piece& content : piece.unpack(reading)) add_from(piece, std::move(content));
    } else if (piece.kind == Piece::Kind::two_numbers) {
      read_two_numbers(piece);
    } else {
      const bool is_certificate = piece.kind == Piece::Kind::certificate && !piece.der.empty();
      const Key key =
          is_certificate ? Certificate(piece.der).key(settings_) : piece.decode(reading);
      if (key.type() == KeyType::rsa)
        sight(piece).numbers = {key.rsa_public().n(), key.rsa_public().e()};
    }
  }

  // A prime and a usual generator are DH parameters. A prime and anything else is a broken key.
  void read_two_numbers(const Piece& piece) {
    der::Reader fields = der::Reader(piece.der).last_sequence();
    PublicNumbers numbers{fields.integer(), fields.integer()};
    fields.expect_end();
    if (numbers.n.bit_length() > rsa::max_bits)
      rsa::modulus_limits.enforce(numbers.n.bit_length(), settings_);
    if (numbers.e > 5 || !starts_with_prime(piece.der, settings_.engine))
      sight(piece).numbers = std::move(numbers);
  }

  Sighting& sight(const Piece& piece) {
    return sightings_.emplace_back(Sighting{piece.item == 0 ? piece.line + 1 : 0, piece.place()});
  }

  void report(const Piece& piece, Problem problem, const char* description) {
    Sighting& sighting = sight(piece);
    sighting.problem = problem;
    sighting.description = description;
  }

  Settings settings_;
  std::span<const SecretBytes> passphrases_;
  std::vector<Sighting> sightings_;
};

}  // namespace

std::vector<Sighting> survey(ByteView file, const big::Engine& engine,
                             std::span<const SecretBytes> passphrases) {
  // UTF-16 cannot be cut just anywhere.
  const std::optional<KeyText> narrowed =
      file.size() > max_key_file_size ? std::optional(KeyText(file)) : std::nullopt;
  if (narrowed && !readers::stated_size(file)) file = bytes_of(narrowed->view().chars);

  Survey found(engine, passphrases);
  for (std::size_t lines = 0; !file.empty();) {
    const ByteView part = file.first(readers::stated_size(file) ? file.size() : size_of_part(file));
    file = file.subspan(part.size());
    for (Piece& piece : find_pieces(part)) {
      piece.line += lines;
      found.add(piece);
    }
    if (!file.empty()) lines += KeyText(part).view().line_breaks();
  }
  return std::move(found).result();
}

}  // namespace totient::crypto::audit
