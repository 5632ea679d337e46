#!/bin/sh
# Finds, by halving --max-cycles, a cycle at which the translator first parts from the interpreter on any program.
# The fault lies in the translated code that ends there: just before a limit, the translator interprets.
#
#   diverge.sh VZSIM CYCLES [OPTION...] IMAGE [-- ARGS]
set -eu

vzsim=$1
differs=$2
shift 2
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# agree CYCLES [OPTION...]
agree() {
    limit=$1
    shift
    for engine in interp jit; do
        rm -f "$work/result"
        "$vzsim" run --deterministic --engine $engine --max-cycles "$limit" --json "$work/result" "$@" \
            >"$work/$engine" 2>"$work/$engine.report" </dev/null || true
        jq .simulated "$work/result" >>"$work/$engine" 2>&1 || true
    done
    cmp -s "$work/interp" "$work/jit"
}

if agree "$differs" "$@"; then
    echo "the engines agree at cycle $differs"
    exit 0
fi
agrees=0
while [ $((differs - agrees)) -gt 1 ]; do
    middle=$(((agrees + differs) / 2))
    if agree $middle "$@"; then agrees=$middle; else differs=$middle; fi
done
agree "$differs" "$@" || true
echo "the engines agree at cycle $agrees and differ at $differs"
echo "the last output was: $(sed -n '/^{$/q;p' "$work/interp" | tail -n 1)"
echo "the interpreter is at $(sed -n '/^{$/,$p' "$work/interp" | jq -c '[.vpes[].pc]')"
diff "$work/interp" "$work/jit" | head -n 20
exit 1
