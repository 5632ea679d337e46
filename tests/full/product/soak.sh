#!/bin/bash
# Runs the workloads over random shapes, seeds, engines and thread counts: soak.sh VZSIM [SECONDS [SEED]]
# Each run must end in time, pass with a clean audit, stay small and free its memory. A deterministic one must come out
# the same on the other engine, with another number of threads.
set -euo pipefail
vzsim=$1
seconds=${2:-1800}
RANDOM=${3:-1}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
patience=${SOAK_PATIENCE:-600}
most_bytes=$((512 << 20))

# AddressSanitizer's runtime fails any program that leaks. A sanitized build needs no second one, and far more memory.
export ASAN_OPTIONS=${ASAN_OPTIONS:-quarantine_size_mb=16}
preload=$(gcc -print-file-name=libasan.so)
if grep -qaE '__[at]san_init' "$vzsim"; then
    preload=
    most_bytes=$((16 * most_bytes))
elif [[ ! -f $preload ]]; then
    echo "$0: leaks cannot be seen without gcc's libasan.so; install gcc" >&2
    exit 1
fi

# Leaves one of its arguments in `picked`. A subshell would not advance RANDOM.
pick() {
    shift $((RANDOM % $#))
    picked=$1
}

fail() {
    cat "$work/log"
    echo "$*"
    exit 1
}

# run NAME ARGUMENT...: leaves the simulated part of the result in a file of that name.
run() {
    local name=$1 status=0 peak
    shift
    rm -f "$work/result"
    # A deadlock would outlast vzsim's own --timeout.
    timeout -k 5 "$patience" env LD_PRELOAD="$preload" "$vzsim" run --json "$work/result" "$@" \
        >"$work/log" 2>&1 </dev/null || status=$?
    ((status == 0)) || fail "status $status: vzsim run $*"
    [[ $(grep -cE '^ *"(lost|duplicated|misrouted)": 0,$' "$work/result") == 3 ]] || fail "bad audit: vzsim run $*"
    peak=$(sed -n 's/^ *"peak_rss_bytes": \([0-9]*\).*/\1/p' "$work/result")
    ((peak > 0 && peak <= most_bytes)) || fail "$peak bytes of host memory: vzsim run $*"
    sed -n '/^  "simulated"/,/^  }/p' "$work/result" | grep . >"$work/$name"
}

threads=(1 2 3 per-vpe)
for ((runs = 0; SECONDS < seconds; runs++)); do
    pick world-switch eic-stress many-core && machine=("$picked")
    pick 1 2 3 5 8 16 && machine+=(--cores "$picked")
    pick 1 2 4 && machine+=(--vpes "$picked")
    pick 1 1 2 && machine+=(--tcs "$picked")
    pick p5600 m5150 interaptiv && machine+=(--cpu "$picked")
    pick flat flat flat coherent && machine+=(--timing "$picked")
    pick lazy eager && program=(-- --units "$picked")
    [[ ${machine[0]} == world-switch ]] || program+=(--seed "$RANDOM")
    count=$((RANDOM % 4))
    if ((RANDOM % 2)); then
        pick auto auto interp
        run free "${machine[@]}" --threads "${threads[count]}" --engine "$picked" "${program[@]}"
        continue
    fi
    other=$(((count + 1 + RANDOM % 3) % 4))
    machine+=(--deterministic --seed "$RANDOM")
    run first "${machine[@]}" --threads "${threads[count]}" "${program[@]}"
    run second "${machine[@]}" --threads "${threads[other]}" --engine interp "${program[@]}"
    cmp -s "$work/first" "$work/second" || fail "--threads ${threads[count]} and --threads ${threads[other]}" \
        "--engine interp differ: vzsim run ${machine[*]} ${program[*]}"
done
echo "$runs machines passed"
((runs > 0))
