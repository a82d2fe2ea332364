#include <algorithm>
#include <iterator>

#include "cli/endings.hpp"
#include "cli/key_loader.hpp"
#include "commands/commands.hpp"
#include "totient/crypto/cms_signed.hpp"
#include "totient/crypto/x509.hpp"

namespace totient::app {
namespace {

namespace cms = crypto::cms;
namespace x509 = crypto::x509;

template <class Make>
x509::Subject as_usage(Make make) try {
  return make();
} catch (const InputError& error) {
  throw UsageError(error.what(), error.hint());
}

// What `request` and `self-sign` share.
struct CertificateOptions {
  std::string key_path;
  std::optional<std::string> name;
  std::vector<std::string> alternative_names;
  bool der = false;
  std::string output_path;

  void declare_shared(Command& command) {
    command.bind({"-k,--key", "KEY", "Your RSA private key", true}, key_path);
    command.bind(
        {"--subject", "NAME", "Such as CN=example.org,O=Example; with --san it may be left out"},
        name);
    command.bind({"--san", "NAME", "A host name, IP address or mail address (default: the CN)"},
                 alternative_names);
    command.flag("--der", "Write binary DER, not PEM", der);
    command.output(output_path);
    command.is_self_checked = true;
  }

  [[nodiscard]] x509::Subject subject() const {
    return as_usage([&] { return x509::Subject(name.value_or(""), alternative_names); });
  }

  template <class Make>
  void write(Context& context, Written what, const x509::Subject& whose, Make make) const {
    require_fitting_ending(output_path, what, der);
    const Bytes file =
        KeyLoader(context, Purpose::any).load_key(key_path, [&](const crypto::Key& key) {
          refuse_breakable(context, {&key, 1}, {&key_path, 1});
          return make(key, whose, der ? crypto::KeyEncoding::der : crypto::KeyEncoding::text);
        });
    context.write_output(output_path, file,
                         {.binary_hint = der ? "name a file with -o, or drop --der" : nullptr});
    if (whose.omits_common_name())
      warn("the CN is not among the --san names, and browsers go by those alone");
    if (whose.alternative_names().empty())
      warn("it names no host, so browsers will refuse it; give one with --san");
  }
};

struct CertificateRequest : CertificateOptions {
  void declare(Command& command) { declare_shared(command); }

  void run(Context& context) const {
    write(context, written::request, subject(),
          [](const crypto::Key& key, const x509::Subject& whose, crypto::KeyEncoding encoding) {
            return x509::request(key, whose, encoding);
          });
  }
};

struct SelfSign : CertificateOptions {
  std::optional<std::size_t> days;

  void declare(Command& command) {
    declare_shared(command);
    command.bind({"--days", "N", "How long it is valid, from now (default 365)"}, days);
  }

  void run(Context& context) const {
    using namespace std::chrono;
    const sys_seconds now = floor<seconds>(system_clock::now());
    const auto most =
        floor<std::chrono::days>(sys_days(year(10000) / 1 / 1) - seconds(1) - now).count();
    if (days == 0U || days > static_cast<std::size_t>(most))
      throw UsageError("--days must be from 1 to " + std::to_string(most) +
                       ", which ends in the year 9999");
    const x509::Validity validity{now, now + std::chrono::days(days.value_or(365))};
    const x509::Subject given = subject();
    const x509::Subject issuer = as_usage([&] { return given.as_issuer(); });
    if (!given.has_name())
      context.console.note(
          "a certificate's issuer must have a name, so the first --san is its CN too");
    write(context, written::certificate, issuer,
          [&](const crypto::Key& key, const x509::Subject& whose, crypto::KeyEncoding encoding) {
            return x509::self_signed(key, whose, validity, encoding);
          });
  }
};

struct Extract {
  std::string path;
  std::string output_path;

  void declare(Command& command) {
    command.output(output_path);
    command.bind(
        {"FILE", "", "A PKCS#12 file, a signed message, or any other with a certificate", true},
        path);
  }

  static std::vector<Bytes> chain_of(const crypto::KeyDetails& key) {
    if (key.certificate.empty()) return {};
    std::vector<Bytes> chain{key.certificate};
    if (key.authorities)
      chain.insert(chain.end(), key.authorities->begin(), key.authorities->end());
    return chain;
  }

  static Bytes as_text(Context& context, const std::string& name, ByteView file) {
    std::vector<Bytes> certificates;
    if (context.options.kid) {
      certificates =
          chain_of(KeyLoader(context, Purpose::description).keys_in(name, file).only().details());
    } else {
      certificates =
          context.passphrases.unlock(name, "key", std::bind_front(crypto::certificates_in, file));
    }
    if (certificates.empty())
      throw InputError(Error::Code::wrong_kind, "this file holds no certificate");
    Bytes text;
    for (const Bytes& certificate : certificates)
      std::ranges::copy(x509::to_pem(certificate), std::back_inserter(text));
    return text;
  }

  // Empty if the file is better read as a key file is: it may hold more than one message.
  static std::optional<cms::SignedOutline> lone_message(Input& input, bool fits_key_file) try {
    cms::SignedOutline outline = cms::inspect_signed(input);
    const bool has_more =
        outline.has_outside_text && outline.form != cms::SignedOutline::Form::smime;
    return fits_key_file && has_more ? std::nullopt : std::optional(std::move(outline));
  } catch (const InputError&) {
    if (!fits_key_file) throw;
    return std::nullopt;
  }

  // A signed message may be a mail, or larger than any key file, so it is cut down to its
  // certificates, from those of its signers.
  static SecretBytes key_file_in(Input& input) {
    const ByteView start = input.peek(crypto::max_key_file_size + 1);
    SecretBytes file(start.begin(), start.end());
    if (!cms::is_signed(file)) return file;
    std::optional<cms::SignedOutline> message =
        lone_message(input, file.size() <= crypto::max_key_file_size);
    if (!message) return file;
    cms::SignedOutline& outline = *message;
    std::ranges::stable_sort(outline.certificates, {}, [&](const Bytes& certificate) {
      return std::ranges::find(outline.signers, certificate, &cms::ClaimedSigner::certificate);
    });
    file.clear();
    for (const Bytes& certificate : outline.certificates)
      std::ranges::copy(x509::to_pem(certificate), std::back_inserter(file));
    if (file.empty()) throw InputError(Error::Code::wrong_kind, "this file holds no certificate");
    return file;
  }

  void run(Context& context) const {
    require_fitting_ending(output_path, written::certificate);
    Input input = context.files.open_input(path);
    context.write_output(output_path, concerning(input.name(), [&] {
                           return as_text(context, input.name(), key_file_in(input));
                         }));
  }
};

}  // namespace

void add_cert(Command& root) {
  Command& cert = root.group("cert", "Make a certificate request or a self-signed certificate");
  cert.details(
          "A request and a certificate both have the extensions that browsers require of a server. "
          "totient is no authority: it signs nobody else's key, and validates no chain.")
      .fine_print(
          "--subject has three forms, and these are one name:",
          {{"Subject", "Form"},
           {"`CN=example.org,O=Example,C=DE`",
            "RFC 4514, as keytool and `totient key show` print it. The certificate holds the parts "
            "in reverse. Put a backslash before `\\ , + \" ; < >` and a leading `#`."},
           {"`C=DE,O=Example,CN=example.org`",
            "The same, but a subject that starts with `C=` keeps its order"},
           {"`/C=DE/O=Example/CN=example.org`",
            "OpenSSL's -subj, in the certificate's order. Put a backslash before `\\` and `/`."}})
      .fine_print(
          "Any other use of a backslash is refused, but for RFC 4514's bytes in hex, such as "
          "`\\C3\\AB`. Spaces at the ends of a value count only after a backslash. `+` joins the "
          "parts of one level, and a part may be named by its OID. With commas, a whole value may "
          "instead be in quotes, or be `#` and a string's DER in hex. `totient key show` prints a "
          "name that --subject reads back, so it prints a country that would come first as "
          "`2.5.4.6=`.")
      .fine_print(
          "After `DNS:`, `IP:` or `email:`, a --san must be of that kind. A wildcard is a star and "
          "two or more labels, as in `*.example.org`. Browsers go by these names alone, so without "
          "--san the CN is used as one. An `emailAddress` in the subject always is.")
      .example(
          "$ totient cert self-sign -k alice.pem --san localhost -o alice.crt\n"
          "$ totient key show alice.crt\n");
  cert.add<CertificateRequest>("request", "Write a request for an authority to sign")
      .details("The manual gives the forms of --subject and --san under `totient cert`.")
      .example("$ totient cert request -k alice.pem --san example.org -o example.csr\n");
  cert.add<SelfSign>("self-sign", "Write a certificate that its own key signs")
      .details(
          "With no subject, the first --san is the CN, since an issuer must have a name. The "
          "manual gives the forms of --subject and --san under `totient cert`.")
      .example("$ totient cert self-sign -k alice.pem --san localhost --days 90 -o alice.crt\n");
  cert.add<Extract>("extract", "Write every certificate of a file as PEM")
      .details(
          "It reads a .p7b file and a bundle too. A signer's certificate comes first, and those "
          "that issued another come last. With --kid it writes that key's chain.")
      .example(
          "$ totient cert self-sign -k alice.pem --san localhost -o alice.crt\n"
          "$ totient sign -k alice.pem --certificate alice.crt --format cms \\\n"
          "    -o report.p7s report.pdf\n"
          "$ totient cert extract -o signer.crt report.p7s\n");
}

}  // namespace totient::app
