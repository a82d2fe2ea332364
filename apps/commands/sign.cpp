#include <algorithm>
#include <array>
#include <map>

#include "base/argument_text.hpp"
#include "cli/endings.hpp"
#include "cli/signing_options.hpp"
#include "commands/batch.hpp"
#include "commands/commands.hpp"
#include "commands/signed_cms.hpp"
#include "io/progress.hpp"
#include "totient/crypto/exchange.hpp"

namespace totient::app {
namespace {

namespace fs = crypto::fs;
namespace rsa = crypto::rsa;
using crypto::Key;
using crypto::KeyType;

struct Sign {
  std::string key_path;
  SigningOptions options;
  std::string certificate_path;
  bool is_attached = false;
  bool armor = false;
  std::string output_path;
  bool each = false;
  std::vector<std::string> input_paths;

  void declare(Command& command) {
    command.bind({"-k,--key", "KEY", "Your RSA or Fiat-Shamir private key", true}, key_path);
    options.declare(command);
    command.bind(
        {"--certificate", "FILE", "CMS: your certificate and its chain, if KEY lacks them"},
        certificate_path);
    command.flag("--attached", "CMS: put the file inside the message", is_attached);
    command.flag("-a,--armor", "CMS: write PEM, not DER", armor);
    command.output(output_path, "SIG",
                   "For one file: where its signature goes (default: standard output)", false);
    command.flag("--each", "Write IN.sig, or for CMS IN.p7s, IN.p7m or IN.eml, even for one file",
                 each);
    command.bind(
        {"IN", "", "The file to sign (default: standard input); of several, each gets IN.sig"},
        input_paths);
    command.is_self_checked = true;
  }

  // What is kept of a file until all have been read: a digest for plain RSA, and otherwise the
  // signature.
  [[nodiscard]] Bytes read(const Context& context, const Key& key, Input& file) const {
    if (crypto::dh::is_exchange_statement(file.peek(crypto::dh::max_statement_size + 1))) {
      throw CommandError(
          file.name() + " is a statement of the live exchange, and is not signed",
          "with that signature, whoever gave you the file could pass as you in `dh listen` "
          "or `dh connect`");
    }
    Progress message(file, context.console.is_shown);
    return concerning(key_path, [&] {
      if (options.wants_ssh())
        return crypto::sshsig::sign(key.rsa_private(), message, options.ssh_terms());
      return key.type() == KeyType::fs
                 ? fs::sign(key.fs_private(), message)
                 : rsa::digest_to_sign(key.rsa_public(), message, options.signing());
    });
  }

  [[nodiscard]] std::vector<Bytes> signatures(const Key& key, std::vector<Bytes> kept) const {
    if (key.type() == KeyType::fs || options.wants_ssh()) return kept;
    constexpr std::size_t batch_size = 64;
    for (std::size_t first = 0; first < kept.size(); first += batch_size) {
      const std::span batch =
          std::span(kept).subspan(first, std::min(batch_size, kept.size() - first));
      std::ranges::move(concerning(key_path,
                                   [&] {
                                     return sign_digests(
                                         key.rsa_private(),
                                         std::vector<ByteView>(batch.begin(), batch.end()),
                                         options.signing());
                                   }),
                        batch.begin());
    }
    return kept;
  }

  static Input open(Context& context, const std::string& path) {
    return context.files.open_data(
        path,
        "tar -cf - " + shell_word(path) +
            " | totient sign -k KEY -o SIG; to keep the archive too, put `tee FILE |` between");
  }

  void sign_one(Context& context, const Key& key) const {
    Input input = open(context, input_paths.empty() ? standard_stream : input_paths[0]);
    Output output =
        context.open_output(output_path.empty() ? standard_stream : output_path,
                            options.wants_ssh() ? OutputRules() : options.encoding.output_rules());
    output.write(options.encoding.encode(signatures(key, {read(context, key, input)})[0]));
    output.commit();
  }

  // The files may be too many to keep open. To open a pipe and close it would end it for the other
  // side.
  void try_files(Context& context) const {
    std::error_code ignored;
    for (const std::string& path : input_paths) {
      if (!std::filesystem::is_other(path, ignored)) open(context, path);
    }
    std::map<std::filesystem::path, std::string> inputs_by_output;
    for (const std::string& path : input_paths) {
      if (std::filesystem::is_other(path + ".sig", ignored)) continue;
      const auto destination = context.open_output(path + ".sig").destination();
      const std::string& first = inputs_by_output.try_emplace(destination, path).first->second;
      if (!std::filesystem::equivalent(first, path, ignored) && first != path) {
        throw CommandError(join(std::array{first, path}) + ": their .sig files are one file",
                           "remove the link between them");
      }
    }
  }

  // Nothing is read until every output is allowed, and nothing written until every file is signed.
  void sign_each(Context& context, const Key& key) const {
    try_files(context);
    std::vector<Bytes> kept;
    for (const std::string& path : input_paths) {
      Input input = open(context, path);
      kept.push_back(read(context, key, input));
    }
    const std::vector<Bytes> made = signatures(key, std::move(kept));
    for (std::size_t i = 0; i < made.size(); ++i)
      context.write_output(input_paths[i] + ".sig", options.encoding.encode(made[i]));
  }

  void write_cms(const Key& key, const Input& input, crypto::Source& content, Output& out) const
      try {
    crypto::cms::sign(key, content, out, {options.signing(), is_attached},
                      {armor ? crypto::Armor::on : crypto::Armor::off, input.size(), is_smime()});
  } catch (const InputError& error) {
    if (error.code() != Error::Code::invalid_value || !is_smime() || is_attached) throw;
    throw InputError(error.code(), error.what(), "give --attached, which signs the exact bytes");
  }

  [[nodiscard]] bool is_smime() const { return options.format == "smime"; }

  void sign_cms(Context& context, bool writes_beside) const {
    const Key key = load_cms_signer(context, key_path, certificate_path);
    concerning(key_path, [&] { options.require_fitting(key); });
    if (writes_beside) {
      const char* ending = is_attached ? ".p7m" : ".p7s";
      if (is_smime()) ending = ".eml";
      const auto work = [&](const Batch::Task& task) {
        write_cms(key, task.input, task.source, *task.output);
      };
      return Batch{"signed", work, context.arithmetic.team(),
                   [&](const std::string& path) { return path + ending; }}
          .run(context, input_paths);
    }
    Input input = open(context, input_paths.empty() ? standard_stream : input_paths[0]);
    Output output = context.open_output(
        output_path.empty() ? standard_stream : output_path,
        {.binary_hint = armor || is_smime() ? nullptr : "name a file with -o, or use --armor"});
    concerning("cannot sign " + input.name(), [&] {
      Progress content(input, output, context.console.is_shown);
      write_cms(key, input, content, output);
    });
    output.commit();
  }

  [[noreturn]] static void refuse_sha1(const char* hint) {
    throw UsageError("SHA-1 is for verifying only, because its collisions are known", hint);
  }

  void run(Context& context) const {
    options.check();
    if (!options.wants_cms() && (is_attached || armor || !certificate_path.empty())) {
      throw UsageError("--attached, --armor and --certificate are for --format cms or smime",
                       armor ? "a plain signature becomes text with --encoding base64" : "");
    }
    if (options.format.empty()) require_fitting_ending(output_path, written::signature);
    const bool writes_beside = each || input_paths.size() > 1;
    if (writes_beside && !output_path.empty()) {
      throw UsageError("-o names one signature, but each file is to get its own IN.sig", "drop -o");
    }
    if (writes_beside &&
        (input_paths.empty() || std::ranges::count(input_paths, standard_stream) != 0)) {
      throw UsageError("standard input has no name to put .sig after", "sign it alone, with -o");
    }
    if (options.wants_cms() && options.hashes.message == crypto::Hash::sha1)
      refuse_sha1("sign with sha256");
    if (options.wants_cms()) return sign_cms(context, writes_beside);
    const Key key = KeyLoader(context, Purpose::signing).load_key(key_path, [&](const Key& loaded) {
      options.require_fitting(loaded);
      return loaded.type() == KeyType::fs ? Key(loaded.fs_private()) : Key(loaded.rsa_private());
    });
    if (options.uses_sha1(key)) {
      refuse_sha1(key.rsa_public().usage().pss ? "this key allows no other hash, so it cannot sign"
                                               : "sign with sha256");
    }
    writes_beside ? sign_each(context, key) : sign_one(context, key);
  }
};

}  // namespace

void add_sign(Command& root) {
  root.add<Sign>("sign", "Sign files of any size")
      .details(
          "SHA-1 only verifies, and a Fiat-Shamir key has no choice of padding or hash. `--format "
          "ssh` needs an RSA key, and its hash is sha512 or, if you ask, sha256. Of several files, "
          "the signatures are written once all are signed.")
      .fine_print(
          "A CMS signature has four forms:",
          {{"Options", "Output"},
           {"`--format cms`",
            "A detached signature in DER, or with --armor in PEM. --each writes IN.p7s."},
           {"`--format cms --attached`", "A message that holds the file. --each writes IN.p7m."},
           {"`--format smime`",
            "A `multipart/signed` mail, whose signed part's lines end in CR LF. It takes only "
            "text. --each writes IN.eml."},
           {"`--format smime --attached`",
            "A mail that holds the exact bytes. --each writes IN.eml."}})
      .fine_print(
          "In CMS the padding is PKCS#1 v1.5, unless you ask for PSS or the key demands it. "
          "totient adds no header to the content, so for a mail program, start it with its "
          "`Content-Type` and an empty line.")
      .fine_print(
          "A file whose signature would let someone pose as you in `totient dh listen` or `totient "
          "dh connect` is refused.")
      .example("$ totient sign -k alice.pem -o report.pdf.sig report.pdf\n");
}

}  // namespace totient::app
