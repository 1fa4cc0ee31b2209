# Completion of rdfsum for fish. The program itself says what may come next.

function __rdfsum_complete
    set -l words (commandline -opc)
    set -l unfinished (commandline -ct)
    set -l program (string replace -r '^~/' $HOME/ -- $words[1])
    command -q $program; or return
    set -l answer ($program __complete $words[2..] "$unfinished" 2>/dev/null)
    set -l flag (string match -r -- '^-[^=]*=' "$unfinished")
    set -l value (string replace -r -- '^-[^=]*=' '' "$unfinished")
    set -l offered $answer[2..]
    switch "$answer[1]"
        case files
            # Fish completes the arguments of an unknown command as files.
            set offered (complete -C "__rdfsum_unknown $value")
        case folders
            set offered (__fish_complete_directories "$value" '')
    end
    string join \n -- "$flag"$offered
end

complete -c rdfsum -e
complete -c rdfsum -f -a '(__rdfsum_complete)'
