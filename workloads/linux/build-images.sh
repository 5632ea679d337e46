#!/bin/sh
# Makes the Linux images from Debian's packages, and caches them where vzsim looks.
#
#   build-images.sh [TARGET...]
#
#   kvm      linux-kvm/: the kernel and the initrd of the linux-kvm workload (the default)
#   malta    debian/: the stock 4kc-malta kernel, the installer's initrd, and U-Boot
#   generic  debian/: the stock mips32r2el kernel, and an initrd with BusyBox and stress-ng
#
# The cache is $VZSIM_IMAGES, or else vzsim/ in $XDG_CACHE_HOME or ~/.cache. Nothing here needs
# root, and dpkg's list of architectures is left alone.
set -eu

here=$(cd "$(dirname "$0")" && pwd)
mkdir -p "${images:=${VZSIM_IMAGES:-${XDG_CACHE_HOME:-$HOME/.cache}/vzsim}}"
images=$(cd "$images" && pwd)
work=$images/work
source_archive=/usr/src/linux-source-6.1.tar.xz
cross=mipsel-linux-gnu-

say() { echo "build-images: $*" >&2; }
die() { say "$*"; exit 1; }

# need COMMAND PACKAGE
need() { command -v "$1" >/dev/null || die "$1 is missing; install Debian's $2"; }

build_kernel() {
    need "${cross}gcc" gcc-mipsel-linux-gnu
    for tool in make flex bison bc; do need $tool $tool; done
    [ -f $source_archive ] || die "$source_archive is missing; install Debian's linux-source-6.1"

    version=$(stat -c '%s %Y' $source_archive)
    if [ "$(cat "$work/source-version" 2>/dev/null)" != "$version" ]; then
        say "unpacking the kernel's source"
        rm -rf "$work/linux-source-6.1" "$work/kernel"
        tar -C "$work" -xf $source_archive --exclude='*/drivers/gpu/drm/amd/include'
        echo "$version" >"$work/source-version"
    fi
    set -- make -s -C "$work/linux-source-6.1" O="$work/kernel" ARCH=mips CROSS_COMPILE=$cross \
        KBUILD_BUILD_USER=vzsim KBUILD_BUILD_HOST=vzsim KBUILD_BUILD_VERSION=1
    if ! cmp -s "$here/kernel.config" "$work/kernel/kernel.config"; then
        "$@" tinyconfig >/dev/null 2>&1
        cat "$here/kernel.config" >>"$work/kernel/.config"
        "$@" olddefconfig >/dev/null 2>&1
        refused=$(grep '^CONFIG_' "$here/kernel.config" | grep -vxFf "$work/kernel/.config" || true)
        [ -z "$refused" ] || die "this kernel does not take: $refused"
        cp "$here/kernel.config" "$work/kernel/kernel.config"
    fi
    say "building the kernel; the first time takes about 10 minutes of processor time"
    "$@" -j"$(nproc)" vmlinux
    mkdir -p "$images/linux-kvm"
    "${cross}strip" -o "$images/linux-kvm/vmlinux" "$work/kernel/vmlinux"
}

mkdir -p "$work"
build_kernel
