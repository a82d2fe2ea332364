#compdef totient
# Zsh completion for totient. The commands, options and values come from its own help.

_totient_commands() { "$@" --help 2> /dev/null | sed -n '/^Subcommands:/,/^$/s/^  \([a-z]\+\) .*/\1/p' }
_totient_options() { "$@" --help 2> /dev/null | sed -n 's/^  \(-[a-z],\)\?\(--[a-z0-9-]*\).*/\2/p' }
# _totient_values OPTION PROGRAM [COMMAND]...
_totient_values() { "$2" help --values "$1" "${@:3}" 2> /dev/null }

local word current=$words[CURRENT] previous=$words[CURRENT-1]
local -a values line_so_far=($words[1]) choices=($(_totient_commands $words[1]))
for word in $words[2,CURRENT-1]; do
  if [[ $word != help ]] && (( ${choices[(Ie)$word]} )); then
    line_so_far+=($word)
    choices=($(_totient_commands $line_so_far))
  fi
done

# --self-check takes its value only after an equals sign.
if [[ $current == --*=* ]]; then
  values=($(_totient_values ${current%%=*} $line_so_far))
  values=(${current%%=*}=$^values)
elif [[ $previous == --* && $previous != --self-check ]]; then
  values=($(_totient_values $previous $line_so_far))
fi
if (( $#values )); then
  choices=($values)
elif [[ $current == -* ]]; then
  choices=($(_totient_options $line_so_far) $(_totient_options $words[1]))
fi
compadd -- $choices || _files
