#!/bin/sh
# Builds vzsim for aarch64, and runs the tests' MIPS programs and the workloads on it under qemu-user: aarch64.sh BUILD
# Each must print the same and end in the same state, cycle and latencies as on this host's interpreter.
set -eu
source=$(cd "$(dirname "$0")/../../.." && pwd)
build=$(realpath "$1")
sysroot=$build/debian/arm64
cross=$build/aarch64
libraries=$sysroot/usr/lib/aarch64-linux-gnu

"$source/tests/full/support/debian.sh" arm64 \
    "liburcu-dev libhwloc-dev libelf-dev libfdt-dev libjansson-dev libinih-dev" "$sysroot"
PKG_CONFIG_SYSROOT_DIR=$sysroot PKG_CONFIG_LIBDIR=$libraries/pkgconfig \
    cmake -S "$source" -B "$cross" --log-level=ERROR -DVZSIM_WERROR=ON -DCMAKE_SYSTEM_NAME=Linux \
    -DCMAKE_SYSTEM_PROCESSOR=aarch64 -DCMAKE_C_COMPILER=aarch64-linux-gnu-gcc \
    -DCMAKE_SYSROOT="$sysroot"
cmake --build "$cross" --parallel "$(nproc)" --target vzsim >/dev/null

# observe NAME COMMAND...: leaves the console and the simulated part of the result in a file.
observe() {
    file=$cross/$1.txt
    shift
    rm -f "$cross/result.json"
    "$@" -q --deterministic --engine interp --max-cycles 3M --json "$cross/result.json" >"$file" </dev/null || true
    sed -n '/^  "simulated"/,/^  }/p' "$cross/result.json" >>"$file"
}

compared=0
compare() {
    observe native "$build/vzsim" run "$@"
    observe emulated qemu-aarch64 -L "$sysroot" "$cross/vzsim" run "$@"
    diff "$cross/native.txt" "$cross/emulated.txt" || { echo "aarch64 differs on: $*"; exit 1; }
    compared=$((compared + 1))
}

for workload in world-switch eic-stress many-core; do
    compare $workload --cores 2 --vpes 2
done
for program in "$build"/tests/core/*.elf "$build"/tests/core/*/*.elf "$build"/tests/mt/*.elf \
    "$build"/tests/interconnect/*.elf; do
    [ ! -f "$program" ] || compare "$program" --vpes 2 --tcs 2 --set cpu.dsp=2 --set cpu.cop2=on
done
echo "$compared runs agree"
[ $compared -gt 3 ]
