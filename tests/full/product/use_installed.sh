#!/bin/sh
# Uses an installed vzsim as a stranger would, from another folder: use_installed.sh PREFIX
set -eu
prefix=$(realpath "$1")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
data=$prefix/share/vzsim

echo "== the main job, with no cross compiler or anything else on the PATH"
PATH=/nonexistent "$prefix/bin/vzsim" run world-switch --cores 2 --vpes 1 --json result.json -- --iterations 5
"$prefix/bin/vzsim" report result.json | grep 'exit\.hypercall'
test -s "$prefix/share/man/man1/vzsim.1"
test -s "$prefix/share/bash-completion/completions/vzsim"

echo "== the starter kit"
cp -r "$data/starter" mine
cp "$data/examples/device/driver.c" "$data/examples/device/squarer.h" mine
echo 'add_mips_program(driver SOURCES driver.c)' >>mine/CMakeLists.txt
cmake -S mine -B mine/build --log-level=WARNING
cmake --build mine/build --parallel "$(nproc)" --target hello_elf driver_elf >/dev/null
"$prefix/bin/vzsim" run mine/build/workloads/hello.elf --cores 4 --max-cycles 100M

echo "== the library, through CMake"
cmake -S "$data/examples/device" -B example -DCMAKE_PREFIX_PATH="$prefix" --log-level=WARNING
cmake --build example >/dev/null
example/squarer mine/build/driver.elf | grep 'add up to 385'

echo "== the library, through pkg-config"
PKG_CONFIG_PATH=$(dirname "$(find "$prefix" -name vzsim.pc)")
export PKG_CONFIG_PATH
# shellcheck disable=SC2046 # a list of options
cc -o squarer "$data/examples/device/squarer.c" $(pkg-config --cflags --libs vzsim)
LD_LIBRARY_PATH=$(pkg-config --variable=libdir vzsim) ./squarer mine/build/driver.elf | grep 'add up to 385'
