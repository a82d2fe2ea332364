#compdef totient
# scripts/reference writes this file from the declarations in apps/commands. Edit those.

# _totient_declare COMMAND: sets `global_options`, and `commands` or `arguments`.
_totient_declare() {
  global_options=(
      '(-h --help)-h[Print a command'\''s help]'
      '(-h --help)--help[Print a command'\''s help]'
      '(--version)--version[Print the version]'
      '(--kernel)--kernel=[The code that does modular arithmetic]:NAME:(auto ifma fma avx2 neon adx portable barrett zot backtrack)'
      '(--self-check)--self-check=-[Verify every product, and report how many passed]::MODE:(full tree quick off)'
      '(--threads)--threads=[The most threads for prime searches, audits, large age files and many files]:N: '
      '(--passphrase-file)--passphrase-file=[Read the passphrase of a key or a file from F'\''s first line]:F:_files'
      '(--passphrase-env)--passphrase-env=[Or read it from this variable]:NAME: '
      '(--kid)--kid=[Choose a key by its kid in a JWK set or its alias in a PKCS#12 file, or name a JWK that is written]:ID: '
      '(-q --quiet)-q[Print no notes or progress, but every warning]'
      '(-q --quiet)--quiet[Print no notes or progress, but every warning]'
      '(-f --force)-f[Replace a file without asking]'
      '(-f --force)--force[Replace a file without asking]'
      '(--allow-weak)--allow-weak[Accept keys that are breakable, or below 2048 bits]'
    )
  case $1 in
    totient) commands=(
      'keygen:Make an RSA, Diffie-Hellman or Fiat-Shamir key pair'
      'key:Describe, check, audit or convert keys'
      'cert:Make a certificate request or a self-signed certificate'
      'encrypt:Encrypt a file of any size'
      'decrypt:Decrypt an age or CMS file, binary or text'
      'rekey:Give encrypted files a new set of recipients, in place'
      'inspect:Say what an encrypted or signed file is, and whom it names'
      'send:Send a file to another computer, with a short code'
      'receive:Receive a file that another computer sends'
      'sign:Sign files of any size'
      'verify:Check signatures: exit 0 if all are valid, and 1 if not'
      'provider:Make OpenSSL, and the programs that use it, use totient'
      'speed:Time the library'\''s operations, with all their protections'
      'rsa:Encrypt or decrypt one RSA block, like openssl pkeyutl'
      'dh:Diffie-Hellman key agreement'
      'fs:Fiat-Shamir identification over TCP'
      'calc:Calculate with integers of any size'
      'prime:Test or generate a prime'
      'oracle:Check a product, or find some of its digits'
      'constant:Multiply by a known constant, with additions'
      'selftest:Check this totient and this processor against known answers'
      'interop:Test this totient against your OpenSSL, in both directions'
      'help:Print a command'\''s help'
    ) ;;
    'totient keygen') arguments=(
      ':TYPE:(rsa dh fs)'
      '(--bits)--bits=[RSA and Fiat-Shamir\: the size, from 2048 to 16384, or with --allow-weak from 512]:N: '
      '(--group)--group=[The DH group, ffdhe3072 by default]:NAME:(ffdhe2048 ffdhe3072 ffdhe4096 ffdhe6144 ffdhe8192 modp_1536 modp_2048 modp_3072 modp_4096 modp_6144 modp_8192)'
      '(--params)--params=[Or the group in a file of DH parameters, or of a DH key]:FILE:_files'
      '(--protect)--protect[Encrypt the private key under a new passphrase]'
      '(--new-passphrase-file)--new-passphrase-file=[Read it from F, a line of text]:F:_files'
      '(-o --output)-o+[The private key]:NAME.pem:_files'
      '(-o --output)--output=[The private key]:NAME.pem:_files'
    ) ;;
    'totient key') commands=(
      'show:Describe a key or a certificate, and print no secret'
      'check:Test a key or DH parameters thoroughly, their primes included'
      'match:Say whether files hold the same key: exit 0 if so, and 1 if not'
      'audit:Find RSA keys that anyone could break: exit 1 on any finding'
      'public:Write a key'\''s public half'
      'convert:Write a key in another format, or under a new passphrase'
      'passphrase:Add, change or remove a key'\''s passphrase, in place'
      'wrap:Wrap a private key or a secret, for a cloud key service to import'
      'unwrap:Unwrap a key, with the private half of the wrapping key'
    ) ;;
    'totient key show') arguments=(
      '(--json)--json[Print a line of JSON for each key]'
      :FILE:_files
    ) ;;
    'totient key check') arguments=(
      :FILE:_files
    ) ;;
    'totient key match') arguments=(
      '*:FILE:_files'
    ) ;;
    'totient key audit') arguments=(
      '(--json)--json[Print a line of JSON for each finding]'
      '*:PATH:_files'
    ) ;;
    'totient key public') arguments=(
      '(--format)--format=[The format]:NAME:(spki pkcs1 ssh jwk jwks xml raw age)'
      '(--der)--der[Write binary DER, not PEM]'
      '(-o --output)-o+[The file to write]:OUT:_files'
      '(-o --output)--output=[The file to write]:OUT:_files'
      '*:FILE:_files'
    ) ;;
    'totient key convert') arguments=(
      '(--format)--format=[The format]:NAME:(pkcs8 pkcs1 ssh jwk xml putty pkcs12)'
      '(--der)--der[Write binary DER, not PEM]'
      '(-o --output)-o+[The file to write]:OUT:_files'
      '(-o --output)--output=[The file to write]:OUT:_files'
      '(--certificate)--certificate=[For pkcs12\: the key'\''s certificate, and any chain]:FILE:_files'
      '(--legacy)--legacy[For pkcs12\: 3DES and SHA-1, for older Windows, Android and macOS]'
      '(--protect)--protect[Encrypt the private key under a new passphrase]'
      '(--new-passphrase-file)--new-passphrase-file=[Read it from F, a line of text]:F:_files'
      '(--remove-passphrase)--remove-passphrase[Write a locked key in clear]'
      :FILE:_files
    ) ;;
    'totient key passphrase') arguments=(
      '(--remove)--remove[Leave the key with no passphrase]'
      '(--new-passphrase-file)--new-passphrase-file=[Read the new one from F, a line of text]:F:_files'
      :FILE:_files
    ) ;;
    'totient key wrap') arguments=(
      '(-r --recipient)-r+[The service'\''s RSA wrapping key]:PUBLIC:_files'
      '(-r --recipient)--recipient=[The service'\''s RSA wrapping key]:PUBLIC:_files'
      '(--raw)--raw[Wrap the bytes of FILE as they are, whatever they hold]'
      '(--hash)--hash=[sha1, sha224, sha256, sha384, sha512, sha512-224, sha512-256]:NAME:(sha1 sha224 sha256 sha384 sha512 sha512-224 sha512-256)'
      '(--mgf1-hash)--mgf1-hash=[PSS and OAEP\: the mask'\''s hash]:NAME:(sha1 sha224 sha256 sha384 sha512 sha512-224 sha512-256)'
      '(-o --output)-o+[The file to write]:OUT:_files'
      '(-o --output)--output=[The file to write]:OUT:_files'
      :FILE:_files
    ) ;;
    'totient key unwrap') arguments=(
      '(-k --key)-k+[Your RSA private key]:KEY:_files'
      '(-k --key)--key=[Your RSA private key]:KEY:_files'
      '(--hash)--hash=[sha1, sha224, sha256, sha384, sha512, sha512-224, sha512-256]:NAME:(sha1 sha224 sha256 sha384 sha512 sha512-224 sha512-256)'
      '(--mgf1-hash)--mgf1-hash=[PSS and OAEP\: the mask'\''s hash]:NAME:(sha1 sha224 sha256 sha384 sha512 sha512-224 sha512-256)'
      '(-o --output)-o+[The file to write]:OUT:_files'
      '(-o --output)--output=[The file to write]:OUT:_files'
      :FILE:_files
    ) ;;
    'totient cert') commands=(
      'request:Write a request for an authority to sign'
      'self-sign:Write a certificate that its own key signs'
      'extract:Write every certificate of a file as PEM'
    ) ;;
    'totient cert request') arguments=(
      '(-k --key)-k+[Your RSA private key]:KEY:_files'
      '(-k --key)--key=[Your RSA private key]:KEY:_files'
      '(--subject)--subject=[Such as CN=example.org,O=Example]:NAME: '
      '*--san=[A host name, IP address or mail address]:NAME: '
      '(--der)--der[Write binary DER, not PEM]'
      '(-o --output)-o+[The file to write]:OUT:_files'
      '(-o --output)--output=[The file to write]:OUT:_files'
    ) ;;
    'totient cert self-sign') arguments=(
      '(-k --key)-k+[Your RSA private key]:KEY:_files'
      '(-k --key)--key=[Your RSA private key]:KEY:_files'
      '(--subject)--subject=[Such as CN=example.org,O=Example]:NAME: '
      '*--san=[A host name, IP address or mail address]:NAME: '
      '(--der)--der[Write binary DER, not PEM]'
      '(-o --output)-o+[The file to write]:OUT:_files'
      '(-o --output)--output=[The file to write]:OUT:_files'
      '(--days)--days=[How long it is valid, from now]:N: '
    ) ;;
    'totient cert extract') arguments=(
      '(-o --output)-o+[The file to write]:OUT:_files'
      '(-o --output)--output=[The file to write]:OUT:_files'
      :FILE:_files
    ) ;;
    'totient encrypt') arguments=(
      '*-r+[Who may decrypt\: a file of keys, or age1..]:PUBLIC:_files'
      '*--recipient=[Who may decrypt\: a file of keys, or age1..]:PUBLIC:_files'
      '*-R+[The same, and always a file]:FILE:_files'
      '*--recipients-file=[The same, and always a file]:FILE:_files'
      '*-i+[A private key whose owner may decrypt]:KEY:_files'
      '*--identity=[A private key whose owner may decrypt]:KEY:_files'
      '(-p --passphrase)-p[Encrypt under a passphrase, and to nobody else]'
      '(-p --passphrase)--passphrase[Encrypt under a passphrase, and to nobody else]'
      '(--secret)--secret=[CMS\: a shared secret that may decrypt, of 16, 24 or 32 bytes, raw or in hex]:FILE:_files'
      '(--format)--format=[The format]:NAME:(age cms smime)'
      '(--sign)--sign=[CMS\: first sign with this RSA private key]:KEY:_files'
      '(--certificate)--certificate=[That key'\''s certificate and chain, if KEY lacks them]:FILE:_files'
      '(--cipher)--cipher=[CMS\: the cipher]:NAME:(aes-256-gcm aes-256-cbc)'
      '(--padding)--padding=[CMS\: the padding]:NAME:(oaep pkcs1)'
      '(-a --armor)-a[Write text that survives mail and chat]'
      '(-a --armor)--armor[Write text that survives mail and chat]'
      '(--each)--each[Write IN.age or IN.cms beside each IN, and keep IN]'
      '(--from-command)--from-command[Encrypt the output of the program that follows --, and write the file only if it exits 0]'
      '(-o --output)-o+[The file to write]:OUT:_files'
      '(-o --output)--output=[The file to write]:OUT:_files'
      '*:IN:_files'
    ) ;;
    'totient decrypt') arguments=(
      '*-k+[A private key to try\: RSA, age'\''s or Ed25519]:KEY:_files'
      '*--key=[A private key to try\: RSA, age'\''s or Ed25519]:KEY:_files'
      '*-i+[The same, as age spells it]:KEY:_files'
      '*--identity=[The same, as age spells it]:KEY:_files'
      '(--secret)--secret=[A shared secret to try, raw or in hex]:FILE:_files'
      '(--signer)--signer=[Write only the content that this key signed inside it]:CERTIFICATE:_files'
      '(--allow-cbc)--allow-cbc[Open a CMS file in CBC mode, which anyone may have changed]'
      '(--refuse-cbc)--refuse-cbc[Refuse such a file, which is the default]'
      '(--each)--each[Write each IN beside itself, without its .age, .cms, .p7m or .p7e, and keep IN]'
      '(--check)--check[Write nothing, and exit 0 if each IN is whole]'
      '(-o --output)-o+[The file to write]:OUT:_files'
      '(-o --output)--output=[The file to write]:OUT:_files'
      '*:IN:_files'
    ) ;;
    'totient rekey') arguments=(
      '*-k+[Your private key, old or new]:KEY:_files'
      '*--key=[Your private key, old or new]:KEY:_files'
      '*-i+[The same, as age spells it]:KEY:_files'
      '*--identity=[The same, as age spells it]:KEY:_files'
      '(--secret)--secret=[A shared secret that opens the old files]:FILE:_files'
      '*-r+[Who may decrypt\: a file of keys, or age1..]:PUBLIC:_files'
      '*--recipient=[Who may decrypt\: a file of keys, or age1..]:PUBLIC:_files'
      '*-R+[The same, and always a file]:FILE:_files'
      '*--recipients-file=[The same, and always a file]:FILE:_files'
      '(-p --passphrase)-p[Put the files under a passphrase, and no key]'
      '(-p --passphrase)--passphrase[Put the files under a passphrase, and no key]'
      '(--new-passphrase-file)--new-passphrase-file=[Read it from F, a line of text]:F:_files'
      '*:FILE:_files'
    ) ;;
    'totient inspect') arguments=(
      '(--json)--json[Print a line of JSON for each file]'
      '*-k+[A private or public key to look for]:KEY:_files'
      '*--key=[A private or public key to look for]:KEY:_files'
      '*-i+[The same, as age spells it]:KEY:_files'
      '*--identity=[The same, as age spells it]:KEY:_files'
      '(--secret)--secret=[A shared secret to look for]:FILE:_files'
      '*:IN:_files'
    ) ;;
    'totient send') arguments=(
      :FILE:_files
      '(--to)--to=[Connect to a receiver that listens]:HOST\:PORT: '
      '(--code)--code=[With --to\: the receiver'\''s code]:CODE: '
      '(--port)--port=[The TCP port to listen on]:P: '
      '(--bind)--bind=[Where to listen]:ADDRESS: '
      '(--timeout)--timeout=[Seconds to reach the peer and agree on a key]:S: '
      '(-k --key)-k+[Your RSA private key]:RSAKEY:_files'
      '(-k --key)--key=[Your RSA private key]:RSAKEY:_files'
      '(--peer)--peer=[The other side'\''s RSA public key]:PUBLIC:_files'
    ) ;;
    'totient receive') arguments=(
      ':SENDER: '
      '*:CODE: '
      '(-o --output)-o+[The file to write, or - for standard output]:OUT:_files'
      '(-o --output)--output=[The file to write, or - for standard output]:OUT:_files'
      '(--listen)--listen[Wait for a sender that connects with --to]'
      '(-y --yes)-y[At a terminal, accept the file without being asked]'
      '(-y --yes)--yes[At a terminal, accept the file without being asked]'
      '(--port)--port=[The TCP port to listen on]:P: '
      '(--bind)--bind=[Where to listen]:ADDRESS: '
      '(--timeout)--timeout=[Seconds to reach the peer and agree on a key]:S: '
      '(-k --key)-k+[Your RSA private key]:RSAKEY:_files'
      '(-k --key)--key=[Your RSA private key]:RSAKEY:_files'
      '(--peer)--peer=[The other side'\''s RSA public key]:PUBLIC:_files'
    ) ;;
    'totient sign') arguments=(
      '(-k --key)-k+[Your RSA or Fiat-Shamir private key]:KEY:_files'
      '(-k --key)--key=[Your RSA or Fiat-Shamir private key]:KEY:_files'
      '(--format)--format=[The bare signature (the default), ssh-keygen -Y'\''s, CMS or S/MIME]:NAME:(plain ssh cms smime)'
      '(--namespace)--namespace=[SSH\: what it is for]:NAME: '
      '(--padding)--padding=[RSA\: pss by default, and for CMS pkcs1]:NAME:(pss pkcs1)'
      '(--hash)--hash=[sha1, sha224, sha256, sha384, sha512, sha512-224, sha512-256]:NAME:(sha1 sha224 sha256 sha384 sha512 sha512-224 sha512-256)'
      '(--mgf1-hash)--mgf1-hash=[PSS and OAEP\: the mask'\''s hash]:NAME:(sha1 sha224 sha256 sha384 sha512 sha512-224 sha512-256)'
      '(--salt-length)--salt-length=[PSS\: in bytes]:N: '
      '(--encoding)--encoding=[Of a plain signature]:NAME:(raw hex base64 base64url)'
      '(--certificate)--certificate=[CMS\: your certificate and its chain, if KEY lacks them]:FILE:_files'
      '(--attached)--attached[CMS\: put the file inside the message]'
      '(-a --armor)-a[CMS\: write PEM, not DER]'
      '(-a --armor)--armor[CMS\: write PEM, not DER]'
      '(-o --output)-o+[For one file\: where its signature goes]:SIG:_files'
      '(-o --output)--output=[For one file\: where its signature goes]:SIG:_files'
      '(--each)--each[Write IN.sig, or for CMS IN.p7s, IN.p7m or IN.eml, even for one file]'
      '*:IN:_files'
    ) ;;
    'totient verify') arguments=(
      '(-k --key)-k+[The signer'\''s key or certificate, or a list such as allowed_signers]:PUBLIC:_files'
      '(-k --key)--key=[The signer'\''s key or certificate, or a list such as allowed_signers]:PUBLIC:_files'
      '(-s --signature)-s+[For one file\: its signature]:SIG:_files'
      '(-s --signature)--signature=[For one file\: its signature]:SIG:_files'
      '(--format)--format=[The bare signature (the default), ssh-keygen -Y'\''s, CMS or S/MIME]:NAME:(plain ssh cms smime)'
      '(--namespace)--namespace=[SSH\: what it is for]:NAME: '
      '(--padding)--padding=[RSA\: pss by default, and for CMS pkcs1]:NAME:(pss pkcs1)'
      '(--hash)--hash=[sha1, sha224, sha256, sha384, sha512, sha512-224, sha512-256]:NAME:(sha1 sha224 sha256 sha384 sha512 sha512-224 sha512-256)'
      '(--mgf1-hash)--mgf1-hash=[PSS and OAEP\: the mask'\''s hash]:NAME:(sha1 sha224 sha256 sha384 sha512 sha512-224 sha512-256)'
      '(--salt-length)--salt-length=[PSS\: in bytes]:N: '
      '(--encoding)--encoding=[Of a plain signature]:NAME:(raw hex base64 base64url)'
      '(-o --output)-o+[Where a signed message'\''s content goes, once it has verified]:OUT:_files'
      '(-o --output)--output=[Where a signed message'\''s content goes, once it has verified]:OUT:_files'
      '*:IN:_files'
    ) ;;
    'totient provider') commands=(
      'config:Print an OpenSSL configuration for this installation'
      'status:Say whether your OpenSSL uses totient, and if not, why'
    ) ;;
    'totient provider config') arguments=(
      '(--extend)--extend=[Keep the settings of this file, not of the system'\''s]:FILE:_files'
      '(--standalone)--standalone[Keep none of the system'\''s settings, such as its limits on TLS]'
      '(--dh)--dh[Take DH too, for programs that make a new key object for each peer]'
      '(--openssl)--openssl=[The program that knows the system'\''s file]:PROGRAM:_files'
      '(-o --output)-o+[The file to write]:OUT:_files'
      '(-o --output)--output=[The file to write]:OUT:_files'
    ) ;;
    'totient provider status') arguments=(
      '(--openssl)--openssl=[The program to ask]:PROGRAM:_files'
    ) ;;
    'totient speed') arguments=(
      '(--seconds)--seconds=[How long to run each one]:S: '
      '(--json)--json[Print one JSON object, with the operations per second of each NAME]'
      '*:NAME:(rsa2048-private rsa3072-private rsa4096-private rsa2048-private-batch rsa3072-private-batch rsa4096-private-batch rsa2048-public rsa3072-public rsa4096-public rsa2048-keygen rsa3072-keygen rsa4096-keygen ffdhe2048-derive ffdhe3072-derive ffdhe4096-derive ffdhe2048-keygen ffdhe3072-keygen ffdhe4096-keygen fs2048-sign fs3072-sign fs4096-sign fs2048-verify fs3072-verify fs4096-verify modexp2048 modexp3072 modexp4096)'
    ) ;;
    'totient rsa') commands=(
      'encrypt:Encrypt a short message'
      'decrypt:Decrypt one block'
    ) ;;
    'totient rsa encrypt') arguments=(
      '(-k --key)-k+[The RSA key]:KEY:_files'
      '(-k --key)--key=[The RSA key]:KEY:_files'
      '(--padding)--padding=[The padding]:NAME:(oaep pkcs1 none)'
      '(--hash)--hash=[sha1, sha224, sha256, sha384, sha512, sha512-224, sha512-256]:NAME:(sha1 sha224 sha256 sha384 sha512 sha512-224 sha512-256)'
      '(--mgf1-hash)--mgf1-hash=[PSS and OAEP\: the mask'\''s hash]:NAME:(sha1 sha224 sha256 sha384 sha512 sha512-224 sha512-256)'
      '(--label)--label=[OAEP\: the label]:HEX: '
      '(--encoding)--encoding=[Of the block]:NAME:(raw hex base64 base64url)'
      '(-o --output)-o+[The file to write]:OUT:_files'
      '(-o --output)--output=[The file to write]:OUT:_files'
      :IN:_files
    ) ;;
    'totient rsa decrypt') arguments=(
      '(-k --key)-k+[The RSA key]:KEY:_files'
      '(-k --key)--key=[The RSA key]:KEY:_files'
      '(--padding)--padding=[The padding]:NAME:(oaep pkcs1 none)'
      '(--hash)--hash=[sha1, sha224, sha256, sha384, sha512, sha512-224, sha512-256]:NAME:(sha1 sha224 sha256 sha384 sha512 sha512-224 sha512-256)'
      '(--mgf1-hash)--mgf1-hash=[PSS and OAEP\: the mask'\''s hash]:NAME:(sha1 sha224 sha256 sha384 sha512 sha512-224 sha512-256)'
      '(--label)--label=[OAEP\: the label]:HEX: '
      '(--encoding)--encoding=[Of the block]:NAME:(raw hex base64 base64url)'
      '(-o --output)-o+[The file to write]:OUT:_files'
      '(-o --output)--output=[The file to write]:OUT:_files'
      :IN:_files
    ) ;;
    'totient dh') commands=(
      'derive:Derive a 32-byte key from your key and a peer'\''s'
      'params:Write a named group'\''s parameters, or generate a group'
      'listen:Wait for one peer, and agree on a key over TCP'
      'connect:Agree on a key with a peer that listens'
    ) ;;
    'totient dh derive') arguments=(
      '(-k --key)-k+[Your DH private key]:KEY:_files'
      '(-k --key)--key=[Your DH private key]:KEY:_files'
      '(--peer)--peer=[The other side'\''s DH public key]:PUBLIC:_files'
      '(--peer-value)--peer-value=[Or its bare value in your group, in hex or as @FILE]:HEX: '
      '(--info)--info=[What the key is for]:TEXT: '
      '(--raw)--raw[Write the shared value itself, padded to the length of p]'
      '(--strip-zeros)--strip-zeros[With --raw\: drop leading zeros, as OpenSSL does]'
      '(--hex)--hex[Write a line of hex]'
      '(-o --output)-o+[The file to write]:OUT:_files'
      '(-o --output)--output=[The file to write]:OUT:_files'
    ) ;;
    'totient dh params') arguments=(
      '(--group)--group=[A named group]:NAME:(ffdhe2048 ffdhe3072 ffdhe4096 ffdhe6144 ffdhe8192 modp_1536 modp_2048 modp_3072 modp_4096 modp_6144 modp_8192)'
      '(--params)--params=[Or the group in a file of DH parameters, or of a DH key]:FILE:_files'
      '(--generate)--generate=[Or a new group with a safe prime, from 2048 to 8192 bits]:BITS: '
      '(--x942)--x942[Write X9.42, which states q, and not PKCS#3]'
      '(--der)--der[Write binary DER, not PEM]'
      '(-o --output)-o+[The file to write]:OUT:_files'
      '(-o --output)--output=[The file to write]:OUT:_files'
    ) ;;
    'totient dh listen') arguments=(
      '(--port)--port=[The TCP port]:P: '
      '(--bind)--bind=[Where to listen]:ADDRESS: '
      '(--timeout)--timeout=[Seconds for the exchange]:S: '
      '(-k --key)-k+[Your RSA private key]:RSAKEY:_files'
      '(-k --key)--key=[Your RSA private key]:RSAKEY:_files'
      '(--peer)--peer=[The other side'\''s RSA public key]:PUBLIC:_files'
      '(--new-code)--new-code[Use no keys, but print a short code for the peer]'
      '(--anonymous)--anonymous[Use no keys, and compare a fingerprint afterwards]'
      '(--group)--group=[The DH group, ffdhe3072 by default]:NAME:(ffdhe2048 ffdhe3072 ffdhe4096 ffdhe6144 ffdhe8192 modp_1536 modp_2048 modp_3072 modp_4096 modp_6144 modp_8192)'
      '(--params)--params=[Or the group in a file of DH parameters, or of a DH key]:FILE:_files'
      '(--hex)--hex[Write a line of hex]'
      '(-o --output)-o+[The file for the 32-byte key]:OUT:_files'
      '(-o --output)--output=[The file for the 32-byte key]:OUT:_files'
    ) ;;
    'totient dh connect') arguments=(
      ':PEER: '
      '(--timeout)--timeout=[Seconds to reach the peer and end the exchange]:S: '
      '(-k --key)-k+[Your RSA private key]:RSAKEY:_files'
      '(-k --key)--key=[Your RSA private key]:RSAKEY:_files'
      '(--peer)--peer=[The other side'\''s RSA public key]:PUBLIC:_files'
      '(--code)--code=[Use no keys, but the code that the listener printed]:CODE: '
      '(--anonymous)--anonymous[Use no keys, and compare a fingerprint afterwards]'
      '(--group)--group=[The DH group, ffdhe3072 by default]:NAME:(ffdhe2048 ffdhe3072 ffdhe4096 ffdhe6144 ffdhe8192 modp_1536 modp_2048 modp_3072 modp_4096 modp_6144 modp_8192)'
      '(--params)--params=[Or the group in a file of DH parameters, or of a DH key]:FILE:_files'
      '(--hex)--hex[Write a line of hex]'
      '(-o --output)-o+[The file for the 32-byte key]:OUT:_files'
      '(-o --output)--output=[The file for the 32-byte key]:OUT:_files'
    ) ;;
    'totient fs') commands=(
      'verify:Wait for one prover, and check that it has a key'
      'prove:Show a verifier that you have a key, without revealing it'
    ) ;;
    'totient fs verify') arguments=(
      '(--port)--port=[The TCP port]:P: '
      '(--bind)--bind=[Where to listen]:ADDRESS: '
      '(--timeout)--timeout=[Seconds for the exchange]:S: '
      '(--peer)--peer=[The prover'\''s Fiat-Shamir public key]:PUBLIC:_files'
    ) ;;
    'totient fs prove') arguments=(
      ':PEER: '
      '(--timeout)--timeout=[Seconds to reach the peer and end the exchange]:S: '
      '(-k --key)-k+[Your Fiat-Shamir private key]:KEY:_files'
      '(-k --key)--key=[Your Fiat-Shamir private key]:KEY:_files'
    ) ;;
    'totient calc') arguments=(
      '(--base)--base=[The base to print in, from 2 to 36]:B: '
      '*:EXPRESSION: '
    ) ;;
    'totient prime') commands=(
      'test:Say whether a number is prime: exit 0 if so, and 1 if not'
      'generate:Print a random prime'
    ) ;;
    'totient prime test') arguments=(
      '(--rounds)--rounds=[Random Miller-Rabin rounds after Baillie-PSW, up to 1024]:R: '
      '*:N: '
    ) ;;
    'totient prime generate') arguments=(
      '(--bits)--bits=[The exact length, up to 32768]:B: '
      '(--safe)--safe[Make (p - 1)/2 prime too]'
      '(-o --output)-o+[The file to write]:OUT:_files'
      '(-o --output)--output=[The file to write]:OUT:_files'
    ) ;;
    'totient oracle') commands=(
      'check:Say whether a product is right: exit 0 if so, and 1 if not'
      'segment:Bound and find digits I..J of a product, without the others'
      'explain:Print the oracle'\''s working for a small product'
    ) ;;
    'totient oracle check') arguments=(
      '(--base)--base=[The base to count digits in, from 3 to 2^64]:B: '
      '(--file)--file=[Check each a b product line of this file]:F:_files'
      '*:NUMBERS: '
    ) ;;
    'totient oracle segment') arguments=(
      '(--digits)--digits=[The digits of A*B to find]:I..J: '
      '(--json)--json[Print one JSON object]'
      '(--base)--base=[The base to count digits in, from 3 to 2^64]:B: '
      '*:NUMBERS: '
    ) ;;
    'totient oracle explain') arguments=(
      '(--base)--base=[The base to count digits in, from 3 to 2^64]:B: '
      '*:NUMBERS: '
    ) ;;
    'totient constant') commands=(
      'encode:Search for a plan that multiplies by N'
      'multiply:Print X times a plan'\''s constant'
      'emit:Write a plan as C for an 8-bit processor'
    ) ;;
    'totient constant encode') arguments=(
      '(--seconds)--seconds=[The most time to take]:S: '
      '(--steps)--steps=[The most steps to search]:N: '
      '(--split)--split[Make three half-length plans, for Karatsuba'\''s method]'
      '(--json)--json[Print one JSON object]'
      '(-o --output)-o+[Where to write the plan]:PLAN:_files'
      '(-o --output)--output=[Where to write the plan]:PLAN:_files'
      ':N: '
    ) ;;
    'totient constant multiply') arguments=(
      :PLAN:_files
      ':X: '
    ) ;;
    'totient constant emit') arguments=(
      '(--name)--name=[The function'\''s name]:NAME: '
      '(-o --output)-o+[The file to write]:OUT:_files'
      '(-o --output)--output=[The file to write]:OUT:_files'
      :PLAN:_files
    ) ;;
    'totient selftest') arguments=(
      '(--json)--json[Print one JSON object, with kernels, and the counts and checks of totient interop]'
    ) ;;
    'totient interop') arguments=(
      '(--openssl)--openssl=[The program to test against]:PROGRAM:_files'
      '(--json)--json[Print one JSON object, with openssl, kernel, passed, failed, skipped, a list of checks, and after a failure the folder that was kept]'
    ) ;;
    'totient help') arguments=(
      '(--values)--values=[List the values that this option of the command takes]:OPTION: '
      '*:COMMAND:_totient_help_topic'
    ) ;;
    *) return 1 ;;
  esac
}

_totient_help_topic() {
  local -a commands arguments
  _totient_declare "${(j: :)${(s: :):-totient $line[1,-2]}}"
  _describe command commands
}

# _totient_complete COMMAND: $words starts at the last word of its name.
_totient_complete() {
  local -a commands arguments global_options line state state_descr
  local -A opt_args
  local context
  _totient_declare "$1" || return
  if (( $#commands )); then
    _arguments -s -S $global_options '(-): :->name' '(-)*:: :->rest' && return
    case $state in
      name) _describe command commands ;;
      rest) _totient_complete "$1 $line[1]" ;;
    esac
  else
    _arguments -s -S $arguments $global_options
  fi
}

_totient_complete totient
