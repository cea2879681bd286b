# shellcheck shell=sh
# SPDX-License-Identifier: GPL-2.0-or-later
# What a campaign does on each machine. The arguments are one of:
#   describe PROGRAM QUOTED_INPUTS
#   check PROGRAM QUOTED_INPUTS BUILD
#   run PROGRAM QUOTED_INPUTS BUILD QUOTED_NAME_AND_ARGUMENTS
action=$1
program=$2
inputs=$3

# A library's first page holds its build ID. All of ns-3 would take seconds to read.
# shellcheck disable=SC2120 # eval sets the arguments
describe() {
    cksum <"$program" || return
    ldd "$program" 2>/dev/null |
        sed -n 's/^[[:space:]]*\(lib\(ns3\|gsl\)[^ ]*\) => \(.*\) (0x[0-9a-f]*)$/\1 \3/p' |
        while read -r name path; do
            echo "$name $(head -c 4096 "$path" | cksum)"
        done
    eval "set -- $inputs"
    for input in "$@"; do
        echo "input $(cksum <"$input")"
    done
}

check() {
    if [ ! -x "$program" ]; then
        printf '%s has no program %s\n' "$(uname -n)" "$program" >&2
        return 1
    elif [ "$(describe)" != "$1" ]; then
        printf '%s has another build of %s, or other input files\n' "$(uname -n)" "$program" >&2
        return 1
    fi
}

# The run's files go to standard output, between two lines that show whether they are whole.
run() {
    build=$1
    eval "set -- $2"
    run_name=$1
    shift
    work=$(mktemp -d) && cd "$work" || exit
    trap 'rm -rf "$work"' EXIT
    trap 'exit 1' HUP INT TERM
    { check "$build" && "$program" "$@"; } </dev/null >stdout 2>stderr
    echo $? >status
    echo "markov-link run $run_name" && tar -cf - . && echo "markov-link run is whole"
}

case $action in
describe) describe ;;
check) check "$4" ;;
run) run "$4" "$5" ;;
esac
