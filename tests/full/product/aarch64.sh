#!/bin/sh
# Builds vzsim for aarch64, and runs the interpreter's tests and the workloads on it under qemu-user: aarch64.sh BUILD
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

# Where a test compares the engines, it gets this host's translator and the other's interpreter.
cat >"$cross/either" <<'END'
#!/bin/sh
here=$(dirname "$0")
case " $* " in
*" --engine jit "*) exec "$here/../vzsim" "$@" ;;
*) exec qemu-aarch64 -L "$here/../debian/arm64" "$here/vzsim" "$@" ;;
esac
END
chmod +x "$cross/either"
for folder in core core_interrupt core_fpu core_msa core_dsp mt interconnect; do
    VZSIM_UNDER_TEST=$cross/either "$build/tests/test_$folder"
done

# observe NAME COMMAND...: leaves the console and the simulated part of the result in a file.
observe() {
    file=$cross/$1.txt
    shift
    "$@" -q --cores 2 --vpes 2 --deterministic --max-cycles 3M --json "$cross/result.json" >"$file" </dev/null ||
        [ $? = 124 ]
    sed -n '/^  "simulated"/,/^  }/p' "$cross/result.json" | grep . >>"$file"
}

for workload in world-switch eic-stress many-core; do
    observe native "$build/vzsim" run $workload
    observe emulated "$cross/either" run $workload
    diff "$cross/native.txt" "$cross/emulated.txt"
    echo "$workload gives the same result on both hosts"
done
