#!/bin/sh
# Runs GCC's gcc.c-torture/execute, with ieee, as static Linux programs on vzsim. Each aborts unless its results are
# right. All code is translated before it first runs; any further arguments go to vzsim, and may say otherwise.
#
#   torture.sh BUILD_DIR [OPTION...]
set -eu

here=$(realpath "$(dirname "$0")")
build=$(realpath "$1")
shift
suite=$build/debian/gcc-torture
objects=$build/tests/full/torture

unpack_suite() {
    "$here/../support/debian.sh" binary gcc-12-source "$build/debian/gcc-12-source"
    mkdir -p "$suite.new"
    tar -x -f "$build"/debian/gcc-12-source/usr/src/gcc-12/gcc-12*.tar.xz -C "$suite.new" --strip-components=5 \
        --wildcards '*/gcc/testsuite/gcc.c-torture/execute'
    mv "$suite.new" "$suite"
}

# Those that the case asks for on every target, and those that GCC's own driver gives to ieee.
case_options() {
    sed -n '/{ *target/!s/.*dg-\(additional-\)\{0,1\}options *{\{0,1\} *"\([^"]*\)".*/\2/p' "$suite/$1.c"
    case $1 in ieee/*) echo -fno-inline ;; esac
}

# shellcheck disable=SC2046 # the options are a list
build_case() {
    if [ ! -f "$objects/$1.o" ]; then
        mipsel-linux-gnu-gcc -march=mips32r5 -O2 -w $(case_options "$1") -c "$suite/$1.c" -o "$objects/$1.new" &&
            mv "$objects/$1.new" "$objects/$1.o"
    fi && mipsel-linux-gnu-gcc -static -s "$objects/$1.o" -lm -o "$objects/program"
}

run_case() {
    "$build/vzsim" run --timeout 120 --set jit.threshold=0 "$@" \
        --load "$objects/program@0x04000000" "$build/tests/full/support/linux_shim.elf"
}

[ -d "$suite" ] || unpack_suite
mkdir -p "$objects/ieee"
passed=0
failed=0
left_out=0
for file in "$suite"/*.c "$suite"/ieee/*.c; do
    name=${file#"$suite"/}
    name=${name%.c}
    if reason=$(grep "^$name " "$here/left-out.txt"); then
        echo "left out: $reason"
        left_out=$((left_out + 1))
    elif { build_case "$name" && run_case "$@"; } >"$objects/log" 2>&1; then
        passed=$((passed + 1))
    else
        echo "FAILED: $name, with status $?"
        tail "$objects/log"
        failed=$((failed + 1))
    fi
done
echo "$passed passed, $failed failed, $left_out left out"
[ $failed -eq 0 ] && [ $passed -gt 0 ]
