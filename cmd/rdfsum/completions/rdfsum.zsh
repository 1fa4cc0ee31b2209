#compdef rdfsum
# Completion of rdfsum for zsh. The program itself says what may come next.

_rdfsum() {
	local program=${${(Q)words[1]}/#\~\//$HOME/}
	local -a answer offered
	answer=("${(@f)$($program __complete "${(@Q)words[2,CURRENT-1]}" "$PREFIX" 2>/dev/null)}")
	compset -P 1 '-*='
	case $answer[1] in
	files) _files ;;
	folders) _files -/ ;;
	words)
		offered=(${${answer[2,-1]%$'\t'}/$'\t'/:})
		_describe rdfsum offered
		;;
	esac
}

# This file is either loaded from $fpath, as the function's body, or sourced.
if [[ $funcstack[1] == _rdfsum ]]; then
	_rdfsum "$@"
else
	compdef _rdfsum rdfsum
fi
