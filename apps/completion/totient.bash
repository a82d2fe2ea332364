# shellcheck shell=bash
# scripts/reference writes this file from the declarations in apps/commands. Edit those.

# Sets `words` and `files` to what may come next. COMMAND: stands for its operands, COMMAND:- for its
# options, and COMMAND:OPTION for that option's value. Fails if there is no such thing.
_totient_offer() {
  words='' files=''
  case $1 in
    totient:) words='keygen key cert encrypt decrypt rekey inspect send receive sign verify provider speed rsa dh fs calc prime oracle constant selftest interop help' ;;
    totient:-) words='--help --version --kernel --self-check --threads --passphrase-file --passphrase-env --kid --quiet --force --allow-weak' ;;
    *:--kernel) words='auto ifma fma avx2 neon adx portable barrett zot backtrack' ;;
    *:--self-check=) words='full tree quick off' ;;
    *:--threads) ;;
    *:--passphrase-file) files=yes ;;
    *:--passphrase-env) ;;
    *:--kid) ;;
    'totient keygen:') words='rsa dh fs' ;;
    'totient keygen:-') words='--bits --group --params --protect --new-passphrase-file --output' ;;
    'totient keygen:--bits') ;;
    'totient keygen:--group') words='ffdhe2048 ffdhe3072 ffdhe4096 ffdhe6144 ffdhe8192 modp_1536 modp_2048 modp_3072 modp_4096 modp_6144 modp_8192' ;;
    'totient keygen:--params') files=yes ;;
    'totient keygen:--new-passphrase-file') files=yes ;;
    'totient keygen:-o' | 'totient keygen:--output') files=yes ;;
    'totient key:') words='show check match audit public convert passphrase wrap unwrap' ;;
    'totient key:-') words='' ;;
    'totient key show:') files=yes ;;
    'totient key show:-') words=--json ;;
    'totient key check:') files=yes ;;
    'totient key check:-') words='' ;;
    'totient key match:') files=yes ;;
    'totient key match:-') words='' ;;
    'totient key audit:') files=yes ;;
    'totient key audit:-') words=--json ;;
    'totient key public:') files=yes ;;
    'totient key public:-') words='--format --der --output' ;;
    'totient key public:--format') words='spki pkcs1 ssh jwk jwks xml raw age' ;;
    'totient key public:-o' | 'totient key public:--output') files=yes ;;
    'totient key convert:') files=yes ;;
    'totient key convert:-') words='--format --der --output --certificate --legacy --protect --new-passphrase-file --remove-passphrase' ;;
    'totient key convert:--format') words='pkcs8 pkcs1 ssh jwk xml putty pkcs12' ;;
    'totient key convert:-o' | 'totient key convert:--output') files=yes ;;
    'totient key convert:--certificate') files=yes ;;
    'totient key convert:--new-passphrase-file') files=yes ;;
    'totient key passphrase:') files=yes ;;
    'totient key passphrase:-') words='--remove --new-passphrase-file' ;;
    'totient key passphrase:--new-passphrase-file') files=yes ;;
    'totient key wrap:') files=yes ;;
    'totient key wrap:-') words='--recipient --raw --hash --mgf1-hash --output' ;;
    'totient key wrap:-r' | 'totient key wrap:--recipient') files=yes ;;
    'totient key wrap:--hash') words='sha1 sha224 sha256 sha384 sha512 sha512-224 sha512-256' ;;
    'totient key wrap:--mgf1-hash') words='sha1 sha224 sha256 sha384 sha512 sha512-224 sha512-256' ;;
    'totient key wrap:-o' | 'totient key wrap:--output') files=yes ;;
    'totient key unwrap:') files=yes ;;
    'totient key unwrap:-') words='--key --hash --mgf1-hash --output' ;;
    'totient key unwrap:-k' | 'totient key unwrap:--key') files=yes ;;
    'totient key unwrap:--hash') words='sha1 sha224 sha256 sha384 sha512 sha512-224 sha512-256' ;;
    'totient key unwrap:--mgf1-hash') words='sha1 sha224 sha256 sha384 sha512 sha512-224 sha512-256' ;;
    'totient key unwrap:-o' | 'totient key unwrap:--output') files=yes ;;
    'totient cert:') words='request self-sign extract' ;;
    'totient cert:-') words='' ;;
    'totient cert request:') ;;
    'totient cert request:-') words='--key --subject --san --der --output' ;;
    'totient cert request:-k' | 'totient cert request:--key') files=yes ;;
    'totient cert request:--subject') ;;
    'totient cert request:--san') ;;
    'totient cert request:-o' | 'totient cert request:--output') files=yes ;;
    'totient cert self-sign:') ;;
    'totient cert self-sign:-') words='--key --subject --san --der --output --days' ;;
    'totient cert self-sign:-k' | 'totient cert self-sign:--key') files=yes ;;
    'totient cert self-sign:--subject') ;;
    'totient cert self-sign:--san') ;;
    'totient cert self-sign:-o' | 'totient cert self-sign:--output') files=yes ;;
    'totient cert self-sign:--days') ;;
    'totient cert extract:') files=yes ;;
    'totient cert extract:-') words=--output ;;
    'totient cert extract:-o' | 'totient cert extract:--output') files=yes ;;
    'totient encrypt:') files=yes ;;
    'totient encrypt:-') words='--recipient --recipients-file --identity --passphrase --secret --format --sign --certificate --cipher --padding --armor --each --from-command --output' ;;
    'totient encrypt:-r' | 'totient encrypt:--recipient') files=yes ;;
    'totient encrypt:-R' | 'totient encrypt:--recipients-file') files=yes ;;
    'totient encrypt:-i' | 'totient encrypt:--identity') files=yes ;;
    'totient encrypt:--secret') files=yes ;;
    'totient encrypt:--format') words='age cms smime' ;;
    'totient encrypt:--sign') files=yes ;;
    'totient encrypt:--certificate') files=yes ;;
    'totient encrypt:--cipher') words='aes-256-gcm aes-256-cbc' ;;
    'totient encrypt:--padding') words='oaep pkcs1' ;;
    'totient encrypt:-o' | 'totient encrypt:--output') files=yes ;;
    'totient decrypt:') files=yes ;;
    'totient decrypt:-') words='--key --identity --secret --signer --allow-cbc --refuse-cbc --each --check --output' ;;
    'totient decrypt:-k' | 'totient decrypt:--key') files=yes ;;
    'totient decrypt:-i' | 'totient decrypt:--identity') files=yes ;;
    'totient decrypt:--secret') files=yes ;;
    'totient decrypt:--signer') files=yes ;;
    'totient decrypt:-o' | 'totient decrypt:--output') files=yes ;;
    'totient rekey:') files=yes ;;
    'totient rekey:-') words='--key --identity --secret --recipient --recipients-file --passphrase --new-passphrase-file' ;;
    'totient rekey:-k' | 'totient rekey:--key') files=yes ;;
    'totient rekey:-i' | 'totient rekey:--identity') files=yes ;;
    'totient rekey:--secret') files=yes ;;
    'totient rekey:-r' | 'totient rekey:--recipient') files=yes ;;
    'totient rekey:-R' | 'totient rekey:--recipients-file') files=yes ;;
    'totient rekey:--new-passphrase-file') files=yes ;;
    'totient inspect:') files=yes ;;
    'totient inspect:-') words='--json --key --identity --secret' ;;
    'totient inspect:-k' | 'totient inspect:--key') files=yes ;;
    'totient inspect:-i' | 'totient inspect:--identity') files=yes ;;
    'totient inspect:--secret') files=yes ;;
    'totient send:') files=yes ;;
    'totient send:-') words='--to --code --port --bind --timeout --key --peer' ;;
    'totient send:--to') ;;
    'totient send:--code') ;;
    'totient send:--port') ;;
    'totient send:--bind') ;;
    'totient send:--timeout') ;;
    'totient send:-k' | 'totient send:--key') files=yes ;;
    'totient send:--peer') files=yes ;;
    'totient receive:') ;;
    'totient receive:-') words='--output --listen --yes --port --bind --timeout --key --peer' ;;
    'totient receive:-o' | 'totient receive:--output') files=yes ;;
    'totient receive:--port') ;;
    'totient receive:--bind') ;;
    'totient receive:--timeout') ;;
    'totient receive:-k' | 'totient receive:--key') files=yes ;;
    'totient receive:--peer') files=yes ;;
    'totient sign:') files=yes ;;
    'totient sign:-') words='--key --format --namespace --padding --hash --mgf1-hash --salt-length --encoding --certificate --attached --armor --output --each' ;;
    'totient sign:-k' | 'totient sign:--key') files=yes ;;
    'totient sign:--format') words='plain ssh cms smime' ;;
    'totient sign:--namespace') ;;
    'totient sign:--padding') words='pss pkcs1' ;;
    'totient sign:--hash') words='sha1 sha224 sha256 sha384 sha512 sha512-224 sha512-256' ;;
    'totient sign:--mgf1-hash') words='sha1 sha224 sha256 sha384 sha512 sha512-224 sha512-256' ;;
    'totient sign:--salt-length') ;;
    'totient sign:--encoding') words='raw hex base64 base64url' ;;
    'totient sign:--certificate') files=yes ;;
    'totient sign:-o' | 'totient sign:--output') files=yes ;;
    'totient verify:') files=yes ;;
    'totient verify:-') words='--key --signature --format --namespace --padding --hash --mgf1-hash --salt-length --encoding --output' ;;
    'totient verify:-k' | 'totient verify:--key') files=yes ;;
    'totient verify:-s' | 'totient verify:--signature') files=yes ;;
    'totient verify:--format') words='plain ssh cms smime' ;;
    'totient verify:--namespace') ;;
    'totient verify:--padding') words='pss pkcs1' ;;
    'totient verify:--hash') words='sha1 sha224 sha256 sha384 sha512 sha512-224 sha512-256' ;;
    'totient verify:--mgf1-hash') words='sha1 sha224 sha256 sha384 sha512 sha512-224 sha512-256' ;;
    'totient verify:--salt-length') ;;
    'totient verify:--encoding') words='raw hex base64 base64url' ;;
    'totient verify:-o' | 'totient verify:--output') files=yes ;;
    'totient provider:') words='config status' ;;
    'totient provider:-') words='' ;;
    'totient provider config:') ;;
    'totient provider config:-') words='--extend --standalone --dh --openssl --output' ;;
    'totient provider config:--extend') files=yes ;;
    'totient provider config:--openssl') files=yes ;;
    'totient provider config:-o' | 'totient provider config:--output') files=yes ;;
    'totient provider status:') ;;
    'totient provider status:-') words=--openssl ;;
    'totient provider status:--openssl') files=yes ;;
    'totient speed:') words='rsa2048-private rsa3072-private rsa4096-private rsa2048-private-batch rsa3072-private-batch rsa4096-private-batch rsa2048-public rsa3072-public rsa4096-public rsa2048-keygen rsa3072-keygen rsa4096-keygen ffdhe2048-derive ffdhe3072-derive ffdhe4096-derive ffdhe2048-keygen ffdhe3072-keygen ffdhe4096-keygen fs2048-sign fs3072-sign fs4096-sign fs2048-verify fs3072-verify fs4096-verify modexp2048 modexp3072 modexp4096' ;;
    'totient speed:-') words='--seconds --json' ;;
    'totient speed:--seconds') ;;
    'totient rsa:') words='encrypt decrypt' ;;
    'totient rsa:-') words='' ;;
    'totient rsa encrypt:') files=yes ;;
    'totient rsa encrypt:-') words='--key --padding --hash --mgf1-hash --label --encoding --output' ;;
    'totient rsa encrypt:-k' | 'totient rsa encrypt:--key') files=yes ;;
    'totient rsa encrypt:--padding') words='oaep pkcs1 none' ;;
    'totient rsa encrypt:--hash') words='sha1 sha224 sha256 sha384 sha512 sha512-224 sha512-256' ;;
    'totient rsa encrypt:--mgf1-hash') words='sha1 sha224 sha256 sha384 sha512 sha512-224 sha512-256' ;;
    'totient rsa encrypt:--label') ;;
    'totient rsa encrypt:--encoding') words='raw hex base64 base64url' ;;
    'totient rsa encrypt:-o' | 'totient rsa encrypt:--output') files=yes ;;
    'totient rsa decrypt:') files=yes ;;
    'totient rsa decrypt:-') words='--key --padding --hash --mgf1-hash --label --encoding --output' ;;
    'totient rsa decrypt:-k' | 'totient rsa decrypt:--key') files=yes ;;
    'totient rsa decrypt:--padding') words='oaep pkcs1 none' ;;
    'totient rsa decrypt:--hash') words='sha1 sha224 sha256 sha384 sha512 sha512-224 sha512-256' ;;
    'totient rsa decrypt:--mgf1-hash') words='sha1 sha224 sha256 sha384 sha512 sha512-224 sha512-256' ;;
    'totient rsa decrypt:--label') ;;
    'totient rsa decrypt:--encoding') words='raw hex base64 base64url' ;;
    'totient rsa decrypt:-o' | 'totient rsa decrypt:--output') files=yes ;;
    'totient dh:') words='derive params listen connect' ;;
    'totient dh:-') words='' ;;
    'totient dh derive:') ;;
    'totient dh derive:-') words='--key --peer --peer-value --info --raw --strip-zeros --hex --output' ;;
    'totient dh derive:-k' | 'totient dh derive:--key') files=yes ;;
    'totient dh derive:--peer') files=yes ;;
    'totient dh derive:--peer-value') ;;
    'totient dh derive:--info') ;;
    'totient dh derive:-o' | 'totient dh derive:--output') files=yes ;;
    'totient dh params:') ;;
    'totient dh params:-') words='--group --params --generate --x942 --der --output' ;;
    'totient dh params:--group') words='ffdhe2048 ffdhe3072 ffdhe4096 ffdhe6144 ffdhe8192 modp_1536 modp_2048 modp_3072 modp_4096 modp_6144 modp_8192' ;;
    'totient dh params:--params') files=yes ;;
    'totient dh params:--generate') ;;
    'totient dh params:-o' | 'totient dh params:--output') files=yes ;;
    'totient dh listen:') ;;
    'totient dh listen:-') words='--port --bind --timeout --key --peer --new-code --anonymous --group --params --hex --output' ;;
    'totient dh listen:--port') ;;
    'totient dh listen:--bind') ;;
    'totient dh listen:--timeout') ;;
    'totient dh listen:-k' | 'totient dh listen:--key') files=yes ;;
    'totient dh listen:--peer') files=yes ;;
    'totient dh listen:--group') words='ffdhe2048 ffdhe3072 ffdhe4096 ffdhe6144 ffdhe8192 modp_1536 modp_2048 modp_3072 modp_4096 modp_6144 modp_8192' ;;
    'totient dh listen:--params') files=yes ;;
    'totient dh listen:-o' | 'totient dh listen:--output') files=yes ;;
    'totient dh connect:') ;;
    'totient dh connect:-') words='--timeout --key --peer --code --anonymous --group --params --hex --output' ;;
    'totient dh connect:--timeout') ;;
    'totient dh connect:-k' | 'totient dh connect:--key') files=yes ;;
    'totient dh connect:--peer') files=yes ;;
    'totient dh connect:--code') ;;
    'totient dh connect:--group') words='ffdhe2048 ffdhe3072 ffdhe4096 ffdhe6144 ffdhe8192 modp_1536 modp_2048 modp_3072 modp_4096 modp_6144 modp_8192' ;;
    'totient dh connect:--params') files=yes ;;
    'totient dh connect:-o' | 'totient dh connect:--output') files=yes ;;
    'totient fs:') words='verify prove' ;;
    'totient fs:-') words='' ;;
    'totient fs verify:') ;;
    'totient fs verify:-') words='--port --bind --timeout --peer' ;;
    'totient fs verify:--port') ;;
    'totient fs verify:--bind') ;;
    'totient fs verify:--timeout') ;;
    'totient fs verify:--peer') files=yes ;;
    'totient fs prove:') ;;
    'totient fs prove:-') words='--timeout --key' ;;
    'totient fs prove:--timeout') ;;
    'totient fs prove:-k' | 'totient fs prove:--key') files=yes ;;
    'totient calc:') ;;
    'totient calc:-') words=--base ;;
    'totient calc:--base') ;;
    'totient prime:') words='test generate' ;;
    'totient prime:-') words='' ;;
    'totient prime test:') ;;
    'totient prime test:-') words=--rounds ;;
    'totient prime test:--rounds') ;;
    'totient prime generate:') ;;
    'totient prime generate:-') words='--bits --safe --output' ;;
    'totient prime generate:--bits') ;;
    'totient prime generate:-o' | 'totient prime generate:--output') files=yes ;;
    'totient oracle:') words='check segment explain' ;;
    'totient oracle:-') words='' ;;
    'totient oracle check:') ;;
    'totient oracle check:-') words='--base --file' ;;
    'totient oracle check:--base') ;;
    'totient oracle check:--file') files=yes ;;
    'totient oracle segment:') ;;
    'totient oracle segment:-') words='--digits --json --base' ;;
    'totient oracle segment:--digits') ;;
    'totient oracle segment:--base') ;;
    'totient oracle explain:') ;;
    'totient oracle explain:-') words=--base ;;
    'totient oracle explain:--base') ;;
    'totient constant:') words='encode multiply emit' ;;
    'totient constant:-') words='' ;;
    'totient constant encode:') ;;
    'totient constant encode:-') words='--seconds --steps --split --json --output' ;;
    'totient constant encode:--seconds') ;;
    'totient constant encode:--steps') ;;
    'totient constant encode:-o' | 'totient constant encode:--output') files=yes ;;
    'totient constant multiply:') files=yes ;;
    'totient constant multiply:-') words='' ;;
    'totient constant emit:') files=yes ;;
    'totient constant emit:-') words='--name --output' ;;
    'totient constant emit:--name') ;;
    'totient constant emit:-o' | 'totient constant emit:--output') files=yes ;;
    'totient selftest:') ;;
    'totient selftest:-') words=--json ;;
    'totient interop:') ;;
    'totient interop:-') words='--openssl --json' ;;
    'totient interop:--openssl') files=yes ;;
    'totient help:') ;;
    'totient help:-') words=--values ;;
    'totient help:--values') ;;
    *) return 1 ;;
  esac
}

_totient() {
  local command=totient current=$2 words files word option='' is_help='' has_ended='' i
  for ((i = 1; i < COMP_CWORD; ++i)); do
    word=${COMP_WORDS[i]}
    if [[ $word == = ]]; then # bash makes three words of --name=value
      option=${COMP_WORDS[i - 1]}=
    elif [[ -n $option || -n $has_ended ]]; then
      option=
    elif [[ $word == -- ]]; then
      has_ended=yes
    elif [[ $word == -?* ]]; then
      if _totient_offer "$command:$word"; then option=$word; fi
    elif [[ "$command $word" == 'totient help' ]]; then
      is_help=yes
    elif _totient_offer "$command $word:"; then
      command+=" $word"
    fi
  done
  if [[ ${COMP_WORDS[COMP_CWORD]} == = ]]; then option=${COMP_WORDS[COMP_CWORD - 1]}=; fi

  if [[ -n $option ]]; then
    _totient_offer "$command:$option" || _totient_offer "$command:${option%=}"
  elif [[ $current == -* && -z $has_ended ]]; then
    if [[ -n $is_help ]]; then command='totient help'; fi
    _totient_offer totient:-
    local global=$words
    _totient_offer "$command:-"
    words+=" $global"
  else
    _totient_offer "$command:"
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
  if [[ -n $files ]]; then compopt -o default; fi
}

complete -F _totient totient
