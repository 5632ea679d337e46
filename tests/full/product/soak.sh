#!/bin/bash
# Runs the workloads over random shapes, seeds, engines and thread counts: soak.sh VZSIM [SECONDS [SEED]]
# Each run must pass with a clean audit, and a deterministic one must come out the same on another engine and threads.
set -euo pipefail
vzsim=$1
seconds=${2:-1800}
RANDOM=${3:-1}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Leaves one of its arguments in `picked`. A subshell would not advance RANDOM.
pick() {
    shift $((RANDOM % $#))
    picked=$1
}

# run NAME ARGUMENT...: leaves the simulated part of the result in a file of that name.
run() {
    local name=$1
    shift
    if ! "$vzsim" run --json "$work/result" --timeout 600 "$@" >"$work/log" 2>&1 </dev/null ||
        [[ $(grep -cE '^ *"(lost|duplicated|misrouted)": 0,$' "$work/result") != 3 ]]; then
        cat "$work/log"
        echo "failed: vzsim run $*"
        exit 1
    fi
    sed -n '/^  "simulated"/,/^  }/p' "$work/result" >"$work/$name"
}

for ((runs = 0; SECONDS < seconds; runs++)); do
    pick world-switch eic-stress many-core && machine=("$picked")
    pick 1 2 3 5 8 16 && machine+=(--cores "$picked")
    pick 1 2 4 && machine+=(--vpes "$picked")
    pick p5600 m5150 interaptiv && machine+=(--cpu "$picked")
    pick 1 2 3 per-vpe && host=(--threads "$picked")
    pick auto auto interp && host+=(--engine "$picked")
    if ((RANDOM % 2)); then
        run free "${machine[@]}" "${host[@]}"
        continue
    fi
    machine+=(--deterministic --seed "$RANDOM")
    run first "${machine[@]}" "${host[@]}"
    run second "${machine[@]}" --threads 2
    cmp -s "$work/first" "$work/second" || { echo "not repeatable: vzsim run ${machine[*]} ${host[*]}"; exit 1; }
done
echo "$runs machines passed"
