#!/bin/sh
# Runs QEMU's tests/tcg/mips/user/ase/MODULE, from Debian's source package, on both engines. No program is left out.
#
#   suite.sh BUILD_DIR dsp|msa
set -eu

build=$(realpath "$1")
module=$2
programs=$build/tests/full/qemu/$module
engines=interp
[ "$(uname -m)" != x86_64 ] || engines="interp jit"

case $module in
dsp) cpu=m5150 target="-march=mips32r2 -mdspr2" ;;
# Debian's C library is for legacy NaNs, which makes no difference to MSA.
msa) cpu=p5600 target="-march=mips32r5 -mmsa -mfp64 -mno-odd-spreg" ;;
*) echo "$0: there is no suite '$module'; choose dsp or msa" >&2 && exit 2 ;;
esac

# passes PROGRAM ENGINE: a DSP program asserts, and an MSA program prints how many of its cases failed.
passes() {
    "$build/vzsim" run --cpu "$cpu" --engine "$2" --set jit.threshold=0 --max-cycles 100000000 \
        "$build/tests/full/support/linux_shim.elf" --load "$1@0x04000000" >"$1.log" 2>&1 &&
        { [ "$module" = dsp ] || grep -q 'FAIL: *0 ' "$1.log"; }
}

"$(dirname "$0")/../support/debian.sh" source qemu "$build/debian/qemu" '*/tests/tcg/mips'
mkdir -p "$programs"

passed=0
failed=0
sources=$build/debian/qemu/tests/tcg/mips/user/ase/$module
for source in "$sources"/*.c "$sources"/*/*.c; do
    [ -f "$source" ] || continue
    program=$programs/$(basename "$source" .c)
    # shellcheck disable=SC2086 # a list of options
    [ -x "$program" ] || mipsel-linux-gnu-gcc -static -w $target "$source" -o "$program"
    for engine in $engines; do
        if passes "$program" "$engine"; then
            passed=$((passed + 1))
        else
            failed=$((failed + 1))
            echo "$program fails on $engine:"
            cat "$program.log"
        fi
    done
done
echo "$passed runs passed, $failed failed"
[ "$failed" -eq 0 ] && [ "$passed" -gt 0 ]
