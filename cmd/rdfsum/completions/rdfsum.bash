# Completion of rdfsum for bash. The program itself says what may come next.

_rdfsum() {
	# Bash splits words at = and : too, so join those that touch.
	local rest=${COMP_LINE:0:COMP_POINT} words=() word='' piece i
	for ((i = 0; i <= COMP_CWORD; i++)); do
		if [[ $rest == [[:space:]]* ]]; then
			((i > 0)) && words+=("$word")
			word='' rest=${rest#"${rest%%[![:space:]]*}"}
		fi
		piece=${rest:0:${#COMP_WORDS[i]}}
		word+=$piece rest=${rest:${#piece}}
	done

	local kind offered
	COMPREPLY=()
	{
		read -r kind
		while IFS=$'\t' read -r offered _; do
			[[ $offered == "$2"* ]] && COMPREPLY+=("$offered")
		done
	} <<<"$("${1/#\~\//$HOME/}" __complete "${words[@]:1}" "$word" 2>/dev/null)"

	# Bash 3 has no compopt, and falls back on files.
	case $kind in
	words) compopt +o default 2>/dev/null ;;
	folders) compopt +o default -o dirnames 2>/dev/null ;;
	esac
	return 0
}

complete -o default -F _rdfsum rdfsum
