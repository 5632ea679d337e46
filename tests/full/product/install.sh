#!/bin/sh
# Installs vzsim into a scratch folder in one of three ways, moves it, and uses it: install.sh tree|package|clone BUILD
set -eu
here=$(cd "$(dirname "$0")" && pwd)
build=$(realpath "$2")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

case $1 in
tree)
    cmake --install "$build" --prefix "$work/usr" >/dev/null
    ;;
package)
    cpack --config "$build/CPackConfig.cmake" -B "$work/package"
    dpkg-deb --field package/vzsim_*.deb Depends | grep libhwloc
    dpkg-deb --extract package/vzsim_*.deb .
    ;;
clone)
    # Status 77 skips the test: an unpacked archive has no history to clone.
    top=$(git -C "$here" rev-parse --show-toplevel) || exit 77
    git clone -q "file://$top" clone
    cmake -S clone -B clone/build --log-level=WARNING
    cmake --build clone/build --parallel "$(nproc)" --target product >/dev/null
    cmake --install clone/build --prefix "$work/usr" >/dev/null
    rm -rf clone
    ;;
esac
mv usr moved
"$here/use_installed.sh" moved
