# shellcheck shell=bash
# Completion for vzsim. It asks the program itself for commands, options and names.

_vzsim_names() {
    "$1" list "$2" 2>/dev/null | awk 'NF { print $1 }'
}

_vzsim_own_options() {
    "$1" --help | sed -n "/^Options of ${COMP_WORDS[1]}/,/^\$/s/^    \(--[a-z-]*\).*/\1/p"
}

_vzsim() {
    local program=$1 current=$2 previous=$3 words=''

    if [[ $COMP_CWORD -eq 1 ]]; then
        words="$("$program" --help | sed -n 's/^  vzsim \([a-z-]*\).*/\1/p') --help"
    elif [[ ${COMP_WORDS[1]} == list ]]; then
        words='workloads cpus boards settings'
    elif [[ $previous == --metric ]]; then
        words='min mean p50 p99 p999 max instructions'
    elif [[ ${COMP_WORDS[1]} =~ ^(report|compare|merge)$ && $current == -* ]]; then
        words=$(_vzsim_own_options "$program")
    elif [[ ${COMP_WORDS[1]} =~ ^(run|sweep)$ && " ${COMP_WORDS[*]:0:COMP_CWORD} " != *' -- '* ]]; then
        case $previous in
        --via) words='local parallel slurm' ;;
        --cpu | --board) words=$(_vzsim_names "$program" "${previous#--}s") ;;
        --engine) words='jit interp' ;;
        --log) words='instructions exceptions switches interrupts devices all' ;;
        --threads) words='per-vpe' ;;
        --set | --vary)
            words=$(_vzsim_names "$program" settings | sed 's/$/=/')
            compopt -o nospace 2>/dev/null
            ;;
        *)
            if [[ $current == -* ]]; then
                words=$("$program" --help | sed -n 's/^  \(--[a-z-]*\).*/\1/p'; _vzsim_own_options "$program")
            elif [[ -n $current ]]; then
                words=$(_vzsim_names "$program" workloads)
            fi
            ;;
        esac
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

# Where there are no words, files are offered.
complete -o default -F _vzsim vzsim
