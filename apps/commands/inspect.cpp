#include <algorithm>
#include <array>

#include "cli/encrypted_file.hpp"
#include "cli/facts.hpp"
#include "cli/key_loader.hpp"
#include "commands/batch.hpp"
#include "commands/commands.hpp"
#include "commands/signed_cms.hpp"
#include "io/printable.hpp"
#include "io/progress.hpp"
#include "totient/crypto/x509.hpp"

namespace totient::app {
namespace {

using crypto::Outline;
using Match = Outline::Match;

struct MatchWords {
  const char* name;
  const char* verdict;
};

const MatchWords& words_for(Match match) {
  static constexpr std::array<MatchWords, 4> words{
      {{"no", "is not a recipient"},
       {"perhaps", "may be a recipient, but the file does not say"},
       {"named", "is named as a recipient"},
       {"opens", "opens it"}}};
  return words.at(static_cast<std::size_t>(match));
}

// Where a key came from. It has a place only if its file has other keys.
struct Source {
  std::string file;
  std::string place = {};
};

struct SourcedKey {
  crypto::Key key;
  Source source;
};

// Nothing that a signed message says of itself has been checked.
struct SignedInspection {
  [[nodiscard]] const char* format() const {
    return outline.form == crypto::cms::SignedOutline::Form::smime ? "smime" : "cms";
  }
  [[nodiscard]] bool is_text() const {
    return outline.form != crypto::cms::SignedOutline::Form::binary;
  }

  static Facts facts_of(const crypto::cms::ClaimedSigner& signer) {
    Facts facts{{"signer", describe_claim(signer)},
                {"id", signer.id},
                {"method", signer.method ? describe(*signer.method) : "unknown"}};
    if (signer.time) facts["time"] = crypto::x509::time_text(*signer.time);
    if (!signer.certificate.empty())
      facts["cert_sha256"] = crypto::x509::summarize_certificate(signer.certificate).fingerprint;
    return facts;
  }

  [[nodiscard]] std::string as_lines() const {
    std::string text =
        fact_line("format", format() + std::string(", signed") + (is_text() ? ", as text" : "")) +
        fact_line("content", outline.content_size ? std::to_string(*outline.content_size) + " bytes"
                                                  : "detached") +
        fact_line("certificates", std::to_string(outline.certificates.size())) +
        fact_line("verified", "no; these are its own claims, and `totient verify` checks it");
    if (outline.has_outside_text) text += fact_line("unsigned", "text outside the message");
    for (const crypto::cms::ClaimedSigner& signer : outline.signers) {
      const Facts facts = facts_of(signer);
      for (const auto& fact : facts.items())
        text += fact_line(fact.key(), escaped(fact.value().get<std::string>()));
    }
    return text;
  }

  [[nodiscard]] std::string as_json(const std::string& name) const {
    Facts facts{{"format", format()},
                {"signed", true},
                {"armor", is_text()},
                {"checked", false},
                {"detached", !outline.content_size},
                {"size", outline.content_size ? Facts(*outline.content_size) : Facts()},
                {"outside_text", outline.has_outside_text},
                {"certificates", outline.certificates.size()},
                {"signers", Facts::array()},
                {"file", name}};
    for (const crypto::cms::ClaimedSigner& signer : outline.signers)
      facts["signers"].push_back(facts_of(signer));
    return json_line(facts);
  }

  crypto::cms::SignedOutline outline;
};

struct Inspection {
  void read_age(crypto::Source& file, std::span<const SourcedKey> keys,
                std::optional<std::uint64_t> size) {
    std::vector<crypto::age::KeyPair> pairs;
    for (const auto& [key, source] : keys) {
      pairs.push_back(crypto::age::KeyPair::of(key));
      sources.push_back(source);
    }
    format = "age";
    outline = crypto::age::inspect(pairs, file, size);
  }

  void read_cms(crypto::Source& file, std::span<const SourcedKey> keys,
                const std::optional<SecretBytes>& secret, const std::string& secret_path) {
    crypto::cms::Keys usable{.secret = secret};
    for (const auto& [key, source] : keys) {
      if (key.is_on_curve()) continue;
      usable.rsa.push_back(key);
      sources.push_back(source);
    }
    if (secret) sources.push_back({secret_path});
    format = "cms";
    outline = crypto::cms::inspect(usable, file);
  }

  /// The source of the recipient's key, if that is known.
  [[nodiscard]] std::optional<Source> key_of(const Outline::Recipient& recipient) const {
    const auto best = std::ranges::max_element(recipient.matches);
    if (best == recipient.matches.end() || *best < Match::named) return std::nullopt;
    return sources[static_cast<std::size_t>(best - recipient.matches.begin())];
  }

  /// Of any key in that file, for any recipient.
  [[nodiscard]] Match best_match(const std::string& file) const {
    Match best = Match::no;
    for (const Outline::Recipient& recipient : outline.recipients) {
      for (std::size_t i = 0; i < sources.size(); ++i) {
        if (sources[i].file == file) best = std::max(best, recipient.matches[i]);
      }
    }
    return best;
  }

  [[nodiscard]] std::string size_text() const {
    if (!outline.content_size) return "unknown";
    return (outline.is_authenticated ? "" : "less than ") + std::to_string(*outline.content_size) +
           (outline.content_size == 1U ? " byte" : " bytes");
  }

  [[nodiscard]] std::string as_lines() const {
    if (as_signed) return as_signed->as_lines();
    std::string text =
        fact_line("format", format + (outline.is_armored ? ", as text" : "")) +
        fact_line("cipher", outline.cipher) +
        fact_line("authenticated",
                  outline.is_authenticated ? "not checked; decrypting checks it" : "no") +
        fact_line("size", size_text());
    for (const Outline::Recipient& recipient : outline.recipients) {
      std::string line = recipient.type + ", " + recipient.description;
      if (!recipient.name.empty()) line += (format == "age" ? ", tag " : ", id ") + recipient.name;
      if (const auto key = key_of(recipient))
        line += ": " + key->file + (key->place.empty() ? "" : ", " + key->place);
      text += fact_line("recipient", escaped(line));
    }
    for (const std::string& file : key_files)
      text += fact_line("key", escaped(file) + ' ' + words_for(best_match(file)).verdict);
    return text;
  }

  [[nodiscard]] std::string as_json(const std::string& name) const {
    if (as_signed) return as_signed->as_json(name);
    const auto or_null = [](const auto& value) { return value ? Facts(*value) : Facts(); };
    Facts facts{{"format", format},
                {"armor", outline.is_armored},
                {"cipher", outline.cipher},
                {"authenticated", outline.is_authenticated},
                {"checked", false},
                {"size", or_null(outline.content_size)},
                {"recipients", Facts::array()},
                {"keys", Facts::array()}};
    for (const Outline::Recipient& recipient : outline.recipients) {
      Facts entry{{"type", recipient.type}, {"description", recipient.description}};
      if (!recipient.name.empty()) entry[format == "age" ? "tag" : "id"] = recipient.name;
      const std::optional<Source> key = key_of(recipient);
      entry["key"] = key ? Facts(key->file) : Facts();
      if (key && !key->place.empty()) entry["place"] = key->place;
      facts["recipients"].push_back(entry);
    }
    for (const std::string& file : key_files)
      facts["keys"].push_back({{"file", file}, {"match", words_for(best_match(file)).name}});
    facts["file"] = name;
    return json_line(facts);
  }

  void require_whole(const std::string& name) const {
    if (as_signed || outline.content_size) return;
    throw CommandError(name + ": the file is cut short, or has extra data past its end",
                       "get another copy of the file");
  }

  std::optional<SignedInspection> as_signed;  // in place of all the rest
  std::string format;
  Outline outline;
  std::vector<Source> sources;  // of the keys that the format can use
  std::vector<std::string> key_files;
};

struct Inspect {
  std::vector<std::string> key_paths;
  std::string secret_path;
  bool json = false;
  std::vector<std::string> input_paths;

  void declare(Command& command) {
    command.flag("--json", "Print a line of JSON for each file", json);
    command.bind({"-k,--key", "KEY", "A private or public key to look for"}, key_paths);
    command.bind({"-i,--identity", "KEY", "The same, as age spells it"}, key_paths);
    command.bind({"--secret", "FILE", "A shared secret to look for"}, secret_path);
    command.bind({"IN", "", "The files to read (default: standard input)"}, input_paths);
  }

  void run(Context& context) const {
    KeyLoader loader(context, Purpose::description, age_key_types());
    Inspection blank;
    std::vector<SourcedKey> keys;
    for (const std::string& path : key_paths) {
      loader.load_bytes(path, [&](const std::string& name, ByteView file) {
        const std::vector<crypto::Key> own = loader.keys_in(name, file).keys;
        for (const crypto::Key& key : own)
          keys.push_back({key, {name, own.size() > 1 ? key.details().place : ""}});
        if (std::ranges::count(blank.key_files, name) == 0) blank.key_files.push_back(name);
      });
    }
    const std::optional<SecretBytes> secret = loader.load_secret(secret_path);
    if (secret) blank.key_files.push_back(secret_path);
    const auto inspect = [&](Input& input, crypto::Source& file) {
      Inspection found = blank;
      const ByteView start = input.peek(crypto::cms::recognition_size);
      if (crypto::cms::is_signed(start)) {
        found.as_signed = {crypto::cms::inspect_signed(file)};
        return found;
      }
      is_cms_and_not_foreign(start) ? found.read_cms(file, keys, secret, secret_path)
                                    : found.read_age(file, keys, input.size());
      return found;
    };
    input_paths.size() > 1 ? inspect_many(context, inspect) : inspect_one(context, inspect);
  }

  using Read = std::function<Inspection(Input&, crypto::Source&)>;

  void inspect_one(Context& context, const Read& inspect) const {
    Input input = context.files.open_input(only_input(input_paths, ""));
    const Inspection found = concerning(input.name(), [&] {
      Progress file(input, context.console.is_shown);
      return inspect(input, file);
    });
    context.print(json ? found.as_json(input.name()) : found.as_lines());
    found.require_whole(input.name());
  }

  void inspect_many(Context& context, const Read& inspect) const {
    const auto work = [&](const Batch::Task& task) {
      const std::string& name = task.input.name();
      const Inspection found = inspect(task.input, task.source);
      task.printed =
          json ? found.as_json(name) : fact_line("file", escaped(name)) + found.as_lines() + '\n';
      found.require_whole(name);
    };
    Batch{"inspected", work, context.arithmetic.team()}.run(context, input_paths);
  }
};

}  // namespace

void add_inspect(Command& root) {
  root.add<Inspect>("inspect", "Say what an encrypted or signed file is, and whom it names")
      .details(
          "It gives the format, the cipher, whether that cipher authenticates, the size of the "
          "content, and each recipient. It decrypts no content: `decrypt --check` tells whether "
          "that is intact. Of a signed message it gives the claims, and checks none.")
      .fine_print(
          "For CBC, the size counts the padding. Each key that you give gets one of these answers, "
          "which do not change the exit status:",
          {{"In JSON", "Meaning"},
           {"`opens`", "The key opens its part of the header"},
           {"`named`",
            "The file names the key, which was not tried: it is public, or the recipient has "
            "PKCS#1 v1.5 padding"},
           {"`perhaps`",
            "The key fits a recipient, but the file does not say whose that is. An `age1...` key "
            "is never named."},
           {"`no`",
            "The key is not a recipient, or the file names another certificate than the one that "
            "you gave"}})
      .fine_print(
          "--json prints these fields:",
          {{"Of", "Fields"},
           {"An encrypted file",
            "`file`, `format` (`age` or `cms`), `armor`, `cipher`, `authenticated` (of the "
            "cipher), `checked` (always false), `size`, `recipients`, `keys`"},
           {"A key", "`file`, `match`"},
           {"A recipient",
            "`type`, `description`, perhaps `tag` or `id`, and `key`: the file whose key opens it "
            "or is named, or else null. If that file has several keys, `place` gives the line. In "
            "an age file the type is the format's own, such as `X25519` or `scrypt`. In CMS it is "
            "`rsa-oaep`, `rsa-pkcs1`, `secret`, `key-agreement`, `password` or `unknown`."},
           {"A signed message",
            "`format` (`cms` or `smime`), `signed`, `armor`, `detached`, `size`, `outside_text`, "
            "the number of `certificates`, `signers`"},
           {"A signer", "`signer`, `id`, `method`, and perhaps `time` and `cert_sha256`"}})
      .example(
          "$ totient encrypt -r alice.pub.pem -o report.age report.pdf\n"
          "$ totient inspect -k alice.pem report.age\n");
}

}  // namespace totient::app
