#!/bin/sh
# Compares the engines on the random streams of many seeds. The seed also picks the processor, the kind of stream and
# the translator's settings. For each seed that fails, it prints the command that finds the cycle.
#
#   soak.sh BUILD_DIR FIRST_SEED LAST_SEED
set -eu

build=$1
cycles=60000000
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# pick N CHOICE...
pick() {
    shift $((1 + $1 % ($# - 1)))
    echo "$1"
}

# run ENGINE [OPTION...] fails if vzsim wrote no result.
run() {
    engine=$1
    shift
    rm -f "$work/result"
    timeout -s KILL 120 "$build/vzsim" run --deterministic --engine "$engine" --max-cycles $cycles --json "$work/result" "$@" \
        >"$work/$engine" 2>"$work/report" </dev/null || true
    jq -e .simulated "$work/result" >>"$work/$engine"
}

failures=0
finished=0
for seed in $(seq "$2" "$3"); do
    # The lists' lengths have no common factor, so that all combinations come up.
    cpu=$(pick "$seed" p5600 m5150 interaptiv)
    feature=$(pick "$seed" cop2=on dsp=on nan2008=on tlb_entries=4 guest_tlb_entries=4 machine_check=on report_gva=on \
        shadow_sets=3 eva=on mt=on rad=on)
    engine_setting=$(pick "$seed" jit.threshold=0 jit.threshold=1 jit.threshold=16 jit.cache_bytes=1M run.quantum=97)
    kind=$(pick "$seed" idioms idioms idioms idioms idioms words devices)
    options="--cpu $cpu --set cpu.$feature --set jit.threshold=2 --set $engine_setting
        $build/tests/core/jit/random_streams.elf -- --seed $seed --kind $kind"
    # shellcheck disable=SC2086 # the options are a list
    if ! { run interp $options && run jit $options && cmp -s "$work/interp" "$work/jit"; }; then
        echo "FAILED: $(dirname "$0")/diverge.sh $build/vzsim $cycles" $options
        failures=$((failures + 1))
    elif grep -q '^exceptions in root' "$work/interp"; then
        finished=$((finished + 1))
    fi
done
echo "$failures seeds failed; of the others, $finished ran all their episodes"
[ $failures -eq 0 ]
