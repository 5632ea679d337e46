#!/bin/sh
# Random C programs from Csmith must print on vzsim, in root mode and as guests, the checksums that they print on QEMU.
# Seeds count up from 1, past those on which QEMU does not finish, until COUNT programs are compared.
#
#   csmith.sh BUILD_DIR COUNT
set -eu

build=$(realpath "$1")
count=$2
source_dir=$(realpath "$(dirname "$0")/../../..")
target="-march=mips32r5 -mno-abicalls -fno-pic -G0 -fno-stack-protector"
qemu_seconds=2

for tool in csmith qemu-system-mipsel; do
    if ! command -v $tool >/dev/null; then
        echo "$tool is missing; run ./build.sh test" >&2
        exit 77
    fi
done

# Csmith and the compiler take most of the time, so their output is kept.
# shellcheck disable=SC2086 # $target is a list
build_program() {
    if [ ! -f "$1.o" ]; then
        csmith --seed "$1" --output "$1.c"
        mipsel-linux-gnu-gcc $target "-O$(($1 % 4))" -w -I/usr/include/csmith -c "$1.c" -o "$1.new"
        mv "$1.new" "$1.o"
    fi
    mipsel-linux-gnu-gcc $target -nostdlib -static -no-pie -T "$source_dir/workloads/runtime/link.ld" \
        -Wl,--build-id=none,-z,max-page-size=4096,--wrap=main,--wrap=exit,--wrap=uhi_write "$1.o" \
        -Wl,--start-group "$build/perf/bench/libmips_guest.a" "$build/workloads/libmips_runtime.a" -Wl,--end-group \
        -o "$1.elf"
}

# The limit is on processor time, so that the host's load does not decide which seeds are skipped.
run_qemu() {
    timeout 120 prlimit --cpu=$qemu_seconds qemu-system-mipsel -M malta -cpu P5600 -m 256 -nic none -display none -vga none \
        -monitor none -serial none -semihosting-config enable=on,arg=csmith -kernel "$1.elf" 2>&1
}

# compare SEED EXPECTED [vzsim's arguments after the image]
compare() {
    image=$1.elf
    wanted=$2
    shift 2
    if ! got=$("$build/vzsim" run --timeout 300 "$image" "$@" 2>report) || [ "$got" != "$wanted" ]; then
        echo "vzsim run $PWD/$image $*: QEMU gives '$wanted', and vzsim '$got'"
        cat report
        failures=$((failures + 1))
    fi
}

mkdir -p "$build/tests/core/csmith"
cd "$build/tests/core/csmith"
exec 9>lock
flock 9

seed=0
compared=0
failures=0
while [ $compared -lt "$count" ]; do
    seed=$((seed + 1))
    [ ! -f $seed.skipped ] || continue
    build_program $seed
    status=0
    expected=$(run_qemu $seed) || status=$?
    case $status:$expected in
    # Out of time, or an address error: some programs point into packed structures.
    137:* | "1:FAIL: unexpected exception "[45]" "*)
        touch $seed.skipped
        continue
        ;;
    "0:checksum = "*) ;;
    *)
        echo "QEMU fails on seed $seed, with status $status: $expected"
        exit 1
        ;;
    esac
    compare $seed "$expected"
    compare $seed "$expected" --set jit.threshold=0
    compare $seed "$expected" --engine interp -- guest
    compare $seed "$expected" --set jit.threshold=0 -- paged-guest
    compared=$((compared + 1))
done
echo "$compared programs compared, $((seed - compared)) seeds skipped, $failures runs differ"
[ $failures -eq 0 ]
