#compdef totient
# Zsh completion for totient. The commands and options come from its own --help.

_totient_commands() { "$@" --help 2> /dev/null | sed -n '/^Subcommands:/,/^$/s/^  \([a-z]\+\) .*/\1/p' }
_totient_options() { "$@" --help 2> /dev/null | sed -n 's/^  \(-[a-z],\)\?\(--[a-z0-9-]*\).*/\2/p' }

local word
local -a line_so_far=($words[1]) choices=($(_totient_commands $words[1]))
for word in $words[2,CURRENT-1]; do
  if (( ${choices[(Ie)$word]} )); then
    line_so_far+=($word)
    choices=($(_totient_commands $line_so_far))
  fi
done
if [[ $words[CURRENT] == -* ]]; then
  choices=($(_totient_options $line_so_far) $(_totient_options $words[1]))
fi
compadd -- $choices || _files
