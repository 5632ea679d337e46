#!/bin/sh
# Runs QEMU's tests/tcg/mips/user/ase/msa, from Debian's source package, on both engines. No program is left out.
#
#   suite.sh BUILD_DIR
set -eu

build=$(realpath "$1")
sources=$build/debian/qemu/tests/tcg/mips/user/ase/msa
programs=$build/tests/full/msa
engines=interp
[ "$(uname -m)" != x86_64 ] || engines="interp jit"

"$(dirname "$0")/../support/debian.sh" source qemu "$build/debian/qemu" '*/tests/tcg/mips'
mkdir -p "$programs"

passed=0
failed=0
for source in "$sources"/*/*.c; do
    program=$programs/$(basename "$source" .c)
    # Debian's C library is for legacy NaNs, which makes no difference to MSA.
    [ -x "$program" ] ||
        mipsel-linux-gnu-gcc -static -w -march=mips32r5 -mmsa -mfp64 -mno-odd-spreg "$source" -o "$program"
    for engine in $engines; do
        if "$build/vzsim" run --engine "$engine" --set jit.threshold=0 --max-cycles 100000000 \
            "$build/tests/full/support/linux_shim.elf" --load "$program@0x04000000" >"$program.log" 2>&1 &&
            grep -q 'FAIL: *0 ' "$program.log"; then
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
