#!/bin/sh
# Makes the Linux images from Debian's packages, and caches them where vzsim looks.
#
#   build-images.sh [TARGET...]
#
#   kvm      linux-kvm/: the kernel and the initrd of the linux-kvm workload (the default)
#   malta    debian/: the stock 4kc-malta kernel, the installer's initrd, and U-Boot
#   generic  debian/: the stock mips32r2el kernel, and an initrd with BusyBox and stress-ng
#   where    makes nothing, and prints the path of the cache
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
    # The host keeps its symbols, for reports and logs to name functions by.
    "${cross}strip" --strip-debug -o "$images/linux-kvm/vmlinux.part" "$work/kernel/vmlinux"
    mv "$images/linux-kvm/vmlinux.part" "$images/linux-kvm/vmlinux"
}

# apt COMMAND ARGUMENT...: apt-get or apt-cache for mipsel, with the system's sources and a state of its own.
apt() {
    command=$1
    shift
    "apt-$command" -q=2 -o APT::Architecture=mipsel -o APT::Architectures=mipsel \
        -o APT::Sandbox::User="$(id -un)" -o Debug::NoLocking=true -o Dir::State="$work/apt/state" \
        -o Dir::State::status="$work/apt/state/status" -o Dir::Cache="$work/apt/cache" "$@"
}

update_lists() {
    [ -z "${updated:-}" ] || return 0
    need apt-get apt
    mkdir -p "$work/apt/state/lists/partial" "$work/apt/cache/archives/partial"
    touch "$work/apt/state/status"
    apt get update || die "cannot fetch Debian's list of mipsel packages"
    updated=yes
}

# unpack NAME PACKAGE...: fills $work/packages/NAME, unless it is there already.
unpack() {
    into=$work/packages/$1
    shift
    [ ! -d "$into" ] || return 0
    update_lists
    say "fetching $1"
    rm -rf "$into.part"
    mkdir -p "$into.part"
    (cd "$into.part" && apt get download "$@") || die "cannot fetch $*"
    for package in "$into.part"/*.deb; do
        dpkg-deb -x "$package" "$into.part"
        rm "$package"
    done
    mv "$into.part" "$into"
}

# new_root NAME INIT: starts the tree of an initrd, with BusyBox, in $root.
new_root() {
    unpack busybox busybox-static
    root=$work/roots/$1
    rm -rf "$root"
    mkdir -p "$root/bin" "$root/dev" "$root/lib" "$root/proc" "$root/sys" "$root/tmp"
    cp "$work/packages/busybox/bin/busybox" "$root/bin/"
    # Once /proc is mounted, this shell finds the other commands inside itself.
    for name in sh mount; do ln -s busybox "$root/bin/$name"; done
    install -m 755 "$2" "$root/init"
}

# pack_root FILE
pack_root() {
    need cpio cpio
    find "$root" -exec touch -h -d @0 {} +
    (cd "$root" && find . | LC_ALL=C sort | cpio --quiet -o -H newc -R 0:0 --reproducible) >"$1.part"
    mv "$1.part" "$1"
}

# copy_libraries PROGRAM TREE: all that PROGRAM loads, from TREE into $root/lib.
copy_libraries() {
    "${cross}readelf" -d "$1" | sed -n 's/.*(NEEDED).*\[\(.*\)\]/\1/p' | while read -r library; do
        [ ! -e "$root/lib/$library" ] || continue
        cp -L "$(find "$2/lib" "$2/usr/lib" -path "*/mipsel-linux-gnu/$library" | head -n 1)" "$root/lib/"
        copy_libraries "$root/lib/$library" "$2"
    done
}

compile() {
    "${cross}gcc" -std=gnu11 -D_GNU_SOURCE -O2 -Wall -Wextra -Wconversion -static -s "$@"
}

make_kvm() {
    [ -f "/usr/${cross%-}/lib/libc.a" ] || die "the C library is missing; install Debian's libc6-dev-mipsel-cross"
    unpack libfdt libfdt-dev
    build_kernel

    compile -o "$work/guest-work" -frounding-math "$here/guest-work.c" -lm
    new_root guest "$work/guest-work"
    pack_root "$work/guest-initrd"

    new_root host "$here/host-init.sh"
    compile -o "$root/bin/vmm" -isystem "$work/packages/libfdt/usr/include" "$here"/vmm/*.[cS] \
        "$work/packages/libfdt/usr/lib/mipsel-linux-gnu/libfdt.a"
    mkdir "$root/guest"
    "${cross}strip" -o "$root/guest/vmlinux" "$work/kernel/vmlinux"
    cp "$work/guest-initrd" "$root/guest/initrd"
    pack_root "$images/linux-kvm/initrd"
}

make_malta() {
    unpack installer debian-installer-12-netboot-mipsel
    unpack u-boot u-boot-qemu
    mkdir -p "$images/debian"
    installer=$work/packages/installer/usr/lib/debian-installer/images/12/mipsel/malta
    cp "$installer"/vmlinuz-*-4kc-malta "$images/debian/vmlinuz-4kc-malta"
    cp "$installer/initrd.gz" "$images/debian/installer-initrd.gz"
    cp "$work/packages/u-boot/usr/lib/u-boot/maltael/u-boot.bin" "$images/debian/u-boot.bin"
}

make_generic() {
    need "${cross}readelf" binutils-mipsel-linux-gnu
    update_lists
    unpack mips32r2el "$(apt cache depends linux-image-mips32r2el | sed -n 's/^ *Depends: //p')"
    # shellcheck disable=SC2046 # one word for each package
    unpack stress-ng stress-ng $(apt get -q=0 -s --no-install-recommends install stress-ng | awk '/^Inst/ { print $2 }')
    mkdir -p "$images/debian"
    cp "$work"/packages/mips32r2el/boot/vmlinuz-* "$images/debian/vmlinuz-mips32r2el"

    new_root shell "$here/shell-init.sh"
    cp "$work/packages/stress-ng/usr/bin/stress-ng" "$root/bin/"
    copy_libraries "$root/bin/stress-ng" "$work/packages/stress-ng"
    pack_root "$images/debian/shell-initrd"
}

[ $# -gt 0 ] || set -- kvm
mkdir -p "$work"
for target; do
    case $target in
    kvm | malta | generic) "make_$target" ;;
    where) echo "$images" && exit ;;
    *) die "$target is no target; choose from kvm, malta, generic and where" ;;
    esac
done
say "the images are in $images"
