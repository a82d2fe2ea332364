# shellcheck shell=bash
# Bash completion for totient. The commands and options come from its own --help.

_totient_commands() { "$@" --help 2> /dev/null | sed -n '/^Subcommands:/,/^$/s/^  \([a-z]\+\) .*/\1/p'; }
_totient_options() { "$@" --help 2> /dev/null | sed -n 's/^  \(-[a-z],\)\?\(--[a-z0-9-]*\).*/\2/p'; }

_totient() {
  local word choices current=${COMP_WORDS[COMP_CWORD]} command=("${COMP_WORDS[0]}")
  choices=$(_totient_commands "${command[@]}")
  for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    if [[ $'\n'$choices$'\n' == *$'\n'"$word"$'\n'* ]]; then
      command+=("$word")
      choices=$(_totient_commands "${command[@]}")
    fi
  done
  if [[ $current == -* ]]; then
    choices=$(_totient_options "${command[@]}"; _totient_options "${command[0]}")
  fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$current")
}

# Where nothing matches, bash offers file names.
complete -o default -F _totient totient
