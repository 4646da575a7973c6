#!/bin/bash
# Completion for bash, and for zsh under bashcompinit. The words come from the program's own help.
_episweep() {
  local program=${COMP_WORDS[0]} command=${COMP_WORDS[1]} word=${COMP_WORDS[COMP_CWORD]}
  local previous=${COMP_WORDS[COMP_CWORD - 1]} words='' match
  COMPREPLY=()
  if ((COMP_CWORD == 1)); then
    words="--help --version $("$program" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p')"
  elif [[ $word == -* ]]; then
    words=$("$program" "$command" --help 2>/dev/null | grep -E '^ +-' | grep -oE -- '--[a-z-]+')
  elif [[ $previous != -o && $previous != --output && $command =~ ^(run|check|compare|explore|examples)$ ]]; then
    words=$("$program" examples | cut -d ' ' -f 1)
    if [[ $command != examples ]]; then
      while IFS= read -r match; do COMPREPLY+=("$match"); done < <(compgen -f -- "$word")
    fi
  fi
  while IFS= read -r match; do COMPREPLY+=("$match"); done < <(compgen -W "$words" -- "$word")
}
complete -o default -o filenames -F _episweep episweep
