# shellcheck shell=bash
# Bash completion for totient. The commands, options and values come from its own help.

_totient_commands() { "$@" --help 2> /dev/null | sed -n '/^Subcommands:/,/^$/s/^  \([a-z]\+\) .*/\1/p'; }
_totient_options() { "$@" --help 2> /dev/null | sed -n 's/^  \(-[a-z],\)\?\(--[a-z0-9-]*\).*/\2/p'; }
# _totient_values OPTION PROGRAM [COMMAND]...
_totient_values() { "$2" help --values "$1" "${@:3}" 2> /dev/null; }

_totient() {
  local word choices current=${COMP_WORDS[COMP_CWORD]} command=("${COMP_WORDS[0]}")
  choices=$(_totient_commands "${command[@]}")
  for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    if [[ $word != help && $'\n'$choices$'\n' == *$'\n'"$word"$'\n'* ]]; then
      command+=("$word")
      choices=$(_totient_commands "${command[@]}")
    fi
  done

  # Bash makes three words of --name=value. --self-check takes its value in no other way.
  local values previous=${COMP_WORDS[COMP_CWORD - 1]} option=
  if [[ $current == = ]]; then
    option=$previous current=
  elif [[ $previous == = ]]; then
    option=${COMP_WORDS[COMP_CWORD - 2]}
  elif [[ $previous == --* && $previous != --self-check ]]; then
    option=$previous
  fi
  if [[ -n $option ]] && values=$(_totient_values "$option" "${command[@]}") && [[ -n $values ]]; then
    choices=$values
  elif [[ $current == -* ]]; then
    choices=$(_totient_options "${command[@]}"; _totient_options "${command[0]}")
  fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$current")
}

# Where nothing matches, bash offers file names.
complete -o default -F _totient totient
