# Completion for markspace. Commands, options and suites are asked of the program itself.
# shellcheck shell=bash

# The first word of each entry in a listing; lines that carry an entry on are indented further.
_markspace_names() {
    "$@" 2>/dev/null | sed -nE 's/^( {2})?([a-z0-9][a-z0-9-]*) {2,}.*/\2/p'
}

_markspace_words() {
    local program=$1 command=$2 current=$3 previous=$4
    case $previous in
    -s | --suite) _markspace_names "$program" suites ;;
    -f | --frame) echo 5N1.42 5N1.5 7E1 7E2 7O1 8N1 8N2 ;;
    --format) echo text jsonl csv raw summary ;;
    --input-format) echo sr vcd dsl wav logic1 logic2 sal async-serial csv pcap dsview-table raw trace ;;
    --modem) echo bell103 v21 bell202 v23 v23-600 rtty none ;;
    --figures) echo ita2 us ;;
    --parity-bit) echo kept stripped ;;
    --uart) echo far here ;;
    *)
        if [[ $current == -* ]]; then
            "$program" "$command" --help 2>/dev/null | sed -nE 's/^ +(-., )?(--[a-z-]+).*/\2/p'
        elif [[ $command == suites ]]; then
            _markspace_names "$program" suites
        fi
        ;;
    esac
}

_markspace() {
    local program=${1/#\~/$HOME} current=$2 previous=$3 words
    # Bash splits --suite=85a into three words.
    [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}
    if ((COMP_CWORD == 1)); then
        words="$(_markspace_names "$program" --help) --help --version"
    else
        words=$(_markspace_words "$program" "${COMP_WORDS[1]}" "$current" "$previous")
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

# Where nothing is offered, file names are.
complete -o default -F _markspace markspace
