#include <unistd.h>

#include <algorithm>
#include <set>

#include "base/argument_text.hpp"
#include "cli/signing_options.hpp"
#include "commands/commands.hpp"
#include "commands/signed_cms.hpp"
#include "io/printable.hpp"
#include "io/progress.hpp"
#include "io/spool.hpp"
#include "totient/crypto/cms.hpp"
#include "totient/crypto/hasher.hpp"
#include "totient/crypto/text.hpp"

namespace totient::app {
namespace {

namespace cms = crypto::cms;
using Signers = std::vector<crypto::Key>;

// Some formats, such as ZIP, are found anywhere in a file, and so in a message's unsigned fields. A
// script that checks a.zip and then unpacks it must not be satisfied by a message of that name.
bool may_name_message(const std::string& path) {
  constexpr std::string_view endings =
      "  .asc .b64 .ber .bin .cms .der .eml .mime .msg .out .p7 .p7m .p7s .pem .sig .signed .smime "
      ".txt ";
  const std::string ending = crypto::lower_case(std::filesystem::path(path).extension().string());
  return endings.find(' ' + ending + ' ') != std::string_view::npos;
}

struct Verify {
  std::string key_path;
  std::string signature_path;
  SigningOptions options;
  std::string output_path;
  std::vector<std::string> input_paths;

  void declare(Command& command) {
    command.bind({"-k,--key", "PUBLIC",
                  "The signer's key or certificate, or a list such as allowed_signers"},
                 key_path);
    command.bind(
        {"-s,--signature", "SIG", "For one file: its signature (default: IN.sig or IN.p7s)"},
        signature_path);
    options.declare(command);
    command.output(output_path, "OUT",
                   "Where a signed message's content goes, once it has verified", false);
    command.bind(
        {"IN", "", "The files that were signed, or signed messages (default: standard input)"},
        input_paths);
    command.is_self_checked = true;
  }

  void verify_ssh(const crypto::Key& key, ByteView signature, crypto::Source& message) const {
    if (options.format == "plain")
      throw InputError(Error::Code::wrong_kind, "this is an SSH signature, and not a plain one",
                       "drop --format plain");
    try {
      crypto::sshsig::verify(key.rsa_public(), message, signature, options.ssh_terms());
    } catch (const UsageError& error) {  // the options are sound, but for another signature
      throw InputError(Error::Code::wrong_kind, error.what(), error.hint());
    } catch (const InputError& error) {
      if (error.code() != Error::Code::other_signing) throw;
      throw InputError(Error::Code::other_signing, error.what(),
                       "if that is what you expect, say so with --namespace or --hash");
    }
  }

  // The options that ask for `found`.
  [[nodiscard]] std::string options_for(const crypto::rsa::Signing& found) const {
    const bool is_pss = found.padding == crypto::rsa::SignaturePadding::pss;
    std::string text = std::string("--padding ") + (is_pss ? "pss" : "pkcs1") + " --hash ";
    text += name_of(found.hash.value());
    if (is_pss && found.mgf1_hash != found.hash)
      text.append(" --mgf1-hash ").append(name_of(found.mgf1_hash.value()));
    if (is_pss && options.salt_size)
      text += " --salt-length " + std::to_string(found.salt_size.value());
    return text;
  }

  void verify_rsa(const crypto::rsa::PublicKey& key, ByteView signature,
                  crypto::Source& message) const {
    const Bytes block = decode_block(signature, key.size(), options.encoding.value());
    if (block.size() > 2 * crypto::rsa::max_bits / 8) {
      throw InputError(Error::Code::bad_signature,
                       "it is far longer than this key's signatures, of " +
                           std::to_string(key.size()) + " bytes",
                       "the signature and the file may have changed places");
    }
    try {
      crypto::rsa::verify(key, message, block, options.signing());
    } catch (const crypto::rsa::OtherSigning& other) {
      throw InputError(Error::Code::other_signing, other.what(),
                       "if that is what the signer uses, give " + options_for(other.found()));
    }
  }

  void verify(const crypto::Key& key, ByteView signature, crypto::Source& message) const {
    if (crypto::sshsig::is_signature(signature)) return verify_ssh(key, signature, message);
    if (options.wants_ssh())
      throw InputError(Error::Code::wrong_kind, "this is not an SSH signature",
                       "drop --format ssh and --namespace");
    if (key.type() == crypto::KeyType::rsa) return verify_rsa(key.rsa_public(), signature, message);
    const crypto::fs::PublicKey signer = key.fs_public();
    crypto::fs::verify(signer, message,
                       decode_block(signature, signature_size(signer), options.encoding.value()));
  }

  [[noreturn]] void refuse_stranger(const std::string& hint) const {
    throw InputError(Error::Code::bad_signature,
                     "the signature is not by any key that " + key_path + " allows", hint);
  }

  // An SSH signature names its key. A plain one does not, so each key of a list is tried on it.
  const crypto::Key& signer_of(const Signers& signers, ByteView signature,
                               crypto::Source& message) const {
    auto signer = signers.begin();
    if (signers.size() > 1 && crypto::sshsig::is_signature(signature)) {
      const std::string named = crypto::sshsig::signer_of(signature);
      signer = std::ranges::find(signers, named, &crypto::Key::ssh_fingerprint);
      if (signer == signers.end()) refuse_stranger("it names " + named);
    } else if (signers.size() > 1 && !options.wants_ssh()) {
      crypto::rsa::Signing signing = options.signing();
      signing.hash = signing.hash.value_or(crypto::Hash::sha256);
      const SecretBytes hash = digest(*signing.hash, message);
      signer = std::ranges::find_if(signers, [&](const crypto::Key& key) {
        return has_signed(key.rsa_public(), hash, signature, signing);
      });
      if (signer == signers.end())
        refuse_stranger("give the signer's key alone, and totient looks for the cause");
      return *signer;
    }
    verify(*signer, signature, message);
    return *signer;
  }

  [[nodiscard]] bool has_signed(const crypto::rsa::PublicKey& key, ByteView hash,
                                ByteView signature, const crypto::rsa::Signing& signing) const try {
    return verifies_digest(key, hash, decode_block(signature, key.size(), options.encoding.value()),
                           signing);
  } catch (const InputError&) {
    return false;
  }

  [[nodiscard]] TrustedSigners load_signers(Context& context) const {
    KeyLoader loader(context, Purpose::signers, {KeyType::rsa, KeyType::fs});
    if (options.wants_ssh()) loader.query.name_space = options.ssh_terms().name_space;
    return {context, loader, key_path,
            [&](const crypto::Key& key) { options.require_fitting(key); }};
  }

  // A file, and its signature unless it holds that itself.
  struct Signed {
    Input input;
    std::optional<Input> signature = {};
    bool is_cms = true;
    bool was_streamed_out = false;  // its content, which may have gone to standard output

    Input& message() { return signature ? *signature : input; }
  };

  // Empty if there is none. With -o the file is a message, whatever lies beside it.
  [[nodiscard]] std::string signature_of(const std::string& path) const {
    if (!signature_path.empty() || !output_path.empty() || path == standard_stream)
      return signature_path;
    std::error_code ignored;
    if (!options.wants_cms() && std::filesystem::exists(path + ".sig", ignored))
      return path + ".sig";
    for (const char* ending : {".p7s", ".sig"}) {
      if (std::filesystem::exists(path + ending, ignored)) return path + ending;
    }
    return {};
  }

  [[noreturn]] void refuse_unsigned(const std::string& path) const {
    if (!output_path.empty()) {
      throw CommandError(path + " is not a signed CMS message, so it has no content for -o",
                         "if its signature is another file, drop -o");
    }
    if (path == standard_stream)
      throw UsageError("--signature is required for standard input, which has no IN.sig");
    throw CommandError(path + " has no signature beside it, in " + path + ".sig",
                       path.ends_with(".sig")
                           ? "name the file that was signed, and not its signature"
                           : "name the signature with -s");
  }

  [[nodiscard]] Signed open_signed(Context& context, const std::string& path) const {
    Signed file{context.files.open_input(path)};
    if (const std::string beside = signature_of(path); !beside.empty())
      file.signature.emplace(context.files.open_input(beside));
    file.is_cms = cms::is_signed(file.message().peek(cms::recognition_size));
    const std::string& name = file.message().name();
    if (!file.is_cms && !file.signature) {
      if (!cms::is_cms(file.input.peek(cms::recognition_size))) refuse_unsigned(path);
      throw CommandError(name + " is encrypted, so no signature shows",
                         "`totient decrypt --signer CERTIFICATE` checks one that is inside");
    }
    if (!file.signature && output_path.empty() && !options.wants_cms() && !may_name_message(path)) {
      throw CommandError(name + " has no signature beside it, and is itself a signed message",
                         "only what it holds may be signed, so take that out with -o");
    }
    if (options.wants_cms() && !file.is_cms)
      throw CommandError(name + ": this is not a CMS signature", "drop --format");
    if (file.is_cms && (options.wants_ssh() || options.format == "plain"))
      throw CommandError(name + ": this is a CMS signature", "drop --format and --namespace");
    return file;
  }

  [[nodiscard]] cms::Terms cms_terms() const {
    cms::Terms terms{{}, options.hashes.message, options.hashes.mgf1, options.salt_size};
    if (!options.padding.empty()) terms.padding = options.signing().padding;
    return terms;
  }

  cms::Verified verify_cms(Context& context, const Signers& keys, Signed& file) const try {
    Progress source(file.input, context.console.is_shown && output_path != standard_stream);
    if (file.signature) return cms::verify_detached(keys, *file.signature, source, cms_terms());
    if (output_path.empty()) return cms::verify(keys, source, nullptr, cms_terms());
    Output output = context.open_output(output_path);
    file.was_streamed_out = output.is_written_in_place();
    TemporarySpool spool;
    cms::Verified verified =
        cms::verify(keys, source, &output, cms_terms(), {&spool, !file.was_streamed_out});
    output.commit();
    return verified;
  } catch (const InputError& error) {
    if (error.code() != Error::Code::other_signing) throw;
    throw InputError(error.code(), error.what(),
                     "if that is what the signer uses, say so with --hash or --padding");
  }

  void verify_file(Context& context, const TrustedSigners& signers, const std::string& path) const {
    Signed file = open_signed(context, path);
    const std::string verdict = concerning(file.message().name(), [&] {
      if (file.is_cms)
        return signers.verdict(file.input.name(), verify_cms(context, signers.keys, file));
      const SecretBytes signature = file.message().read_limited(EncodingChoice::max_file_size);
      Progress message(file.input, context.console.is_shown);
      const crypto::Key& key = signer_of(signers.keys, signature, message);
      if (options.uses_sha1(key))
        warn("SHA-1 has known collisions, so the signer may have signed another file");
      return file.input.name() + ": valid signature by " + signers.name_of(key);
    });
    file.was_streamed_out ? context.console.note(verdict) : context.print(escaped(verdict) + '\n');
  }

  [[noreturn]] void refuse_keyless(Context& context, const std::string& path) const {
    const auto usage = [] {
      return UsageError("--key is required", "see `totient verify --help`");
    };
    if (path == standard_stream && isatty(STDIN_FILENO) == 1) throw usage();
    std::vector<std::string> claims;
    std::string name;
    try {
      Signed file = open_signed(context, path);
      name = file.message().name();
      if (file.is_cms) {
        for (const cms::ClaimedSigner& signer : cms::inspect_signed(file.message()).signers)
          claims.push_back(describe_claim(signer));
      }
    } catch (const Error&) {
      claims.clear();  // the missing key is the first thing to mend
    }
    if (claims.empty()) throw usage();
    throw UsageError(
        "--key is required; " + name + " claims, unchecked, to be signed by " + join(claims),
        "take that certificate with `totient cert extract -o chain.crt " + shell_word(name) +
            "` and `openssl x509 -in chain.crt -out signer.crt`; trust it for -k once the signer "
            "confirms the cert_sha256 that `totient key show` prints, or it has the name that you "
            "expect and `openssl verify -CAfile AUTHORITY -untrusted chain.crt signer.crt` passes");
  }

  // `verify *` names the signatures too. One that has a signature of its own is checked.
  [[nodiscard]] std::vector<std::string> signed_files() const {
    const std::set<std::string> named(input_paths.begin(), input_paths.end());
    std::vector<std::string> paths = input_paths;
    std::erase_if(paths, [&](const std::string& path) {
      std::error_code ignored;
      const std::string stem = std::filesystem::path(path).replace_extension().string();
      return stem != path && named.contains(stem) && signature_of(stem) == path &&
             !std::filesystem::exists(path + ".sig", ignored);
    });
    if (paths.empty()) paths.emplace_back(standard_stream);
    return paths;
  }

  void run(Context& context) const {
    options.check();
    if (!signature_path.empty() && input_paths.size() > 1)
      throw UsageError("-s names one signature, but there are several files",
                       "drop -s, for IN.sig");
    const std::vector<std::string> paths = signed_files();
    if (!output_path.empty() && (!signature_path.empty() || paths.size() > 1))
      throw UsageError("-o is for one signed message that holds its content", "drop -o");
    if (signature_path.empty() && paths.size() > 1 &&
        std::ranges::count(paths, standard_stream) != 0)
      refuse_unsigned(standard_stream);
    if (key_path.empty()) refuse_keyless(context, paths[0]);
    const TrustedSigners signers = load_signers(context);
    if (paths.size() == 1) return verify_file(context, signers, paths[0]);

    std::size_t failures = 0;
    for (const std::string& path : paths) {
      try {
        verify_file(context, signers, path);
      } catch (const Error& error) {
        if (error.code() == Error::Code::arithmetic_fault) throw;
        report(error);
        ++failures;
      }
    }
    if (failures != 0) {
      throw CommandError(std::to_string(failures) + " of " + std::to_string(paths.size()) +
                         " files did not verify");
    }
  }
};

}  // namespace

void add_verify(Command& root) {
  root.add<Verify>("verify", "Check signatures: exit 0 if all are valid, and 1 if not")
      .details(
          "It recognises each format and encoding. To accept only one, name it, as in `--format "
          "plain`. If a signature would be valid under other options, the error names them. It "
          "goes on past a file that fails, and a name such as `*` may include the signatures too.")
      .fine_print(
          "Given a list, it says who signed, by the line's principals or else by its number. A "
          "line's dates are compared with the present, and a plain signature counts as one in the "
          "namespace `file`.")
      .fine_print(
          "If there is no detached signature, or with -o, IN is a CMS message that holds its "
          "content. If its name ends as another kind of file's, such as .zip, that takes -o or "
          "--format, since only the content is signed. With `-o -`, the verdict goes to standard "
          "error. The message states its padding and hash, so those options only narrow what is "
          "accepted. SHA-1 needs `--hash sha1`.")
      .fine_print(
          "A CMS signature is valid if a key in -k made it, and no certificate inside it is "
          "trusted. Of several signers, one is enough. Without -k, `verify` says whom the message "
          "claims as its signer, and exits 2. A message may have 64 signers, 1024 certificates, "
          "and 4 MiB in each field but the content, which has no limit.")
      .example(
          "$ totient sign -k alice.pem -o report.pdf.sig report.pdf\n"
          "$ totient verify -k alice.pub.pem report.pdf\n");
}

}  // namespace totient::app
