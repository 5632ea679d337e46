#!/bin/sh
# Runs GCC's gcc.c-torture/execute, with ieee, as static Linux programs on vzsim. Each aborts unless its results are
# right. All code is translated before it first runs. With cases named, it prints only their verdicts.
#
#   torture.sh BUILD_DIR [CASE...]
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

# Those that the case or its .x file asks for on every target, and those that GCC's own driver gives to ieee.
case_options() {
    sed -n '/{ *target/!s/.*dg-\(additional-\)\{0,1\}options *{\{0,1\} *"\([^"]*\)".*/\2/p' "$suite/$1.c"
    [ ! -f "$suite/$1.x" ] || sed -n 's/^lappend additional_flags "\([^"]*\)".*/\1/p' "$suite/$1.x"
    case $1 in ieee/*) echo -fno-inline ;; esac
}

# shellcheck disable=SC2046 # the options are a list
build_case() {
    if [ ! -f "$objects/$1.o" ]; then
        mipsel-linux-gnu-gcc -march=mips32r5 -O2 -w $(case_options "$1") -c "$suite/$1.c" -o "$objects/$1.new" &&
            mv "$objects/$1.new" "$objects/$1.o"
    fi && mipsel-linux-gnu-gcc -static -s "$objects/$1.o" -lm -o "$objects/$1.elf"
}

# Prints a verdict. A case that fails leaves its program and its log behind.
try_case() {
    if reason=$(grep "^$1 " "$here/left-out.txt"); then
        echo "left out: $reason"
    elif { build_case "$1" && "$build/vzsim" run -q --timeout 120 --set jit.threshold=0 \
        --load "$objects/$1.elf@0x04000000" "$build/tests/full/support/linux_shim.elf"; } >"$objects/$1.log" 2>&1; then
        echo "passed: $1"
        rm "$objects/$1.elf" "$objects/$1.log"
    else
        echo "FAILED: $1, with status $?; see $objects/$1.log"
    fi
}

[ -d "$suite" ] || unpack_suite
mkdir -p "$objects/ieee"
if [ $# -gt 0 ]; then
    for name; do
        try_case "$name"
    done
    exit
fi

verdicts=$objects/verdicts
(cd "$suite" && printf '%s\n' ./*.c ./ieee/*.c) | sed 's|^\./||; s|\.c$||' |
    xargs -n 20 -P "${JOBS:-$(nproc)}" "$0" "$build" >"$verdicts"
grep -v '^passed' "$verdicts"
echo "$(grep -c '^passed' "$verdicts") of $(wc -l <"$verdicts") passed"
! grep -q '^FAILED' "$verdicts"
