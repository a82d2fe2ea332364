// Files of random keys, with prose, quoting and ways to cross a key out that are themselves random.
// Each gives exactly the keys that were meant, or is refused.
#include <gtest/gtest.h>

#include <algorithm>

#include "support/as_saved.hpp"
#include "support/errors.hpp"
#include "support/key_forms.hpp"
#include "support/seeded_random.hpp"

namespace totient::test {
namespace {

using crypto::Key;
using crypto::KeyFormat;

class MixedFile {
 public:
  explicit MixedFile(std::uint64_t seed) : random_(seed) {}

  /// One meant key stands anywhere among the rest. Returns whether the file was refused.
  bool check_list() {
    const std::size_t count = 1 + random_.below(6);
    const std::size_t sure = random_.below(count);
    for (std::size_t i = 0; i < count; ++i) i == sure ? add(listed(meant())) : add_any();
    SCOPED_TRACE(text_);
    try {
      const crypto::KeyFile file = parse();
      std::vector<std::string> found(file.keys.size());
      std::ranges::transform(file.keys, found.begin(), &Key::fingerprint);
      EXPECT_EQ(found, fingerprints_);
      // What is left of a key that was crossed out may get a warning too.
      const auto is_stray = [&](const std::string& report) {
        return !is_in_grammar_ && report.ends_with("no whole key");
      };
      EXPECT_EQ(std::ssize(file.skipped) - std::ranges::count_if(file.skipped, is_stray), warnings_)
          << testing::PrintToString(file.skipped);
      return false;
    } catch (const InputError& error) {
      EXPECT_FALSE(is_in_grammar_) << error.what();
      return true;
    }
  }

  void check_one_key() {
    const Key key = meant();
    const std::string form =
        one_of({listed(key), unlisted(key), quoted(text_form(key, KeyFormat::spki), "> ")});
    text_ = prose() + '\n' + form + "# " + on_one_line(stranger()) + '\n' + prose() + '\n';
    SCOPED_TRACE(text_);
    EXPECT_TRUE(parse().only().matches(key));
  }

 private:
  crypto::KeyFile parse() {
    return crypto::KeyFile::parse_public(
        bytes_of(one_of({text_, with_crlf(text_), "\xef\xbb\xbf" + text_,
                         "\xff\xfe" + as_utf16(with_crlf(text_))})));
  }

  std::string one_of(const std::vector<std::string>& choices) {
    return choices[random_.below(choices.size())];
  }

  std::string made_of(std::string_view characters, std::size_t most) {
    std::string text(1 + random_.below(most), ' ');
    for (char& c : text) c = characters[random_.below(characters.size())];
    return text;
  }

  std::string word() { return made_of("abcdeflmnorstxyEKORV0123", 9); }
  std::string mark() {
    return one_of(
        {word(), made_of("!\"$%&'()*+,-./:;<=>?@[\\]^_`{|}~", 3), word() + made_of(":,=)", 1)});
  }
  std::string prose() {
    return word() + ' ' + word() + one_of({":", ".", ", (" + word() + ')', "!"});
  }

  static std::string quoted(const std::string& text, const std::string& margin) {
    return margin + replaced(text.substr(0, text.size() - 1), "\n", '\n' + margin) + '\n';
  }

  Key stranger() { return numbered_key(++keys_made_); }

  Key meant() {
    const Key key = stranger();
    fingerprints_.push_back(key.fingerprint());
    return key;
  }

  std::string listed(const Key& key) {
    const std::string pem = text_form(key, KeyFormat::spki);
    const std::string ssh = line_form(key, KeyFormat::ssh);
    return one_of({pem, text_form(key, KeyFormat::pkcs1), replaced(pem, "\n", " ") + '\n',
                   ssh + '\n', "no-pty,from=\"a b\" " + ssh + ' ' + prose() + '\n',
                   certificate_for(key, {"leaf " + std::to_string(keys_made_), "middle", false})});
  }

  std::string unlisted(const Key& key) {
    const std::string body = body_of(text_form(key, KeyFormat::spki));
    const std::string jwk = text_form(key, KeyFormat::jwk);
    return one_of({body, replaced(body, "\n", "") + '\n', jwk, replaced(jwk, ",", ",\n  "),
                   text_form(key, KeyFormat::xml)});
  }

  std::string on_one_line(const Key& key) {
    return one_of({line_form(key, KeyFormat::ssh), line_form(key, KeyFormat::jwk),
                   replaced(text_form(key, KeyFormat::spki), "\n", " ")});
  }

  std::string unfit() {
    const Key key = stranger();
    const std::string ssh = text_form(key, KeyFormat::ssh);
    return one_of({"@Revoked * " + ssh, "cert-authority " + ssh, "expiry-time=\"20200101\" " + ssh,
                   certificate_for(key, {"old", "middle", false, 0, "160101000000Z"}),
                   certificate_for(key, {"root", "root", true, 0x04}),
                   ssh_line_of_type("ecdsa-sha2-nistp256") + '\n',
                   pem_of("PGP PUBLIC KEY BLOCK", Bytes(90, 7))});
  }

  std::string crossed_out() {
    const std::string key = one_of({listed(stranger()), unlisted(stranger())});
    const std::string sign = mark() + one_of({"", " "});
    const std::size_t cut = 100 + random_.below(200);
    return one_of({quoted(key, sign), sign + key, sign + '\n' + key + mark() + '\n',
                   prose() + '\n' + key, key.substr(0, cut) + '\n',
                   key.substr(0, cut) + '*' + key.substr(cut)});
  }

  void add(const std::string& text) {
    text_ += text + one_of({"", "", "\n", "# " + prose() + '\n'});
  }

  void add_any() {
    switch (random_.below(7)) {
      case 0:
      case 1:
        return add(listed(meant()));
      case 2:
        return add(quoted(one_of({listed(stranger()), crossed_out()}), "# "));
      case 3: {
        const std::string own = line_form(meant(), KeyFormat::ssh);
        return add(own + " # was " + on_one_line(stranger()) + '\n');
      }
      case 4:
        ++warnings_;
        return add(unfit());
      default:
        is_in_grammar_ = false;
        return add(crossed_out());
    }
  }

  SeededRandom random_;
  int keys_made_ = 0;
  std::string text_;
  std::vector<std::string> fingerprints_;
  std::ptrdiff_t warnings_ = 0;
  bool is_in_grammar_ = true;
};

TEST(MixedFiles, GiveExactlyTheirRecipientsOrAreRefused) {
  constexpr std::uint64_t seeds = 2000;
  std::uint64_t refused = 0;
  for (std::uint64_t seed = 1; seed <= seeds && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    refused += MixedFile(seed).check_list() ? 1U : 0U;
  }
  EXPECT_GT(refused, seeds / 4);
  EXPECT_LT(refused, 3 * seeds / 4);
}

TEST(MixedFiles, AnyTextMaySurroundOneKey) {
  for (std::uint64_t seed = 1; seed <= 500 && !HasFailure(); ++seed)
    MixedFile(seed).check_one_key();
}

}  // namespace
}  // namespace totient::test
