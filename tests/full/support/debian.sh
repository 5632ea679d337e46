#!/bin/sh
# Unpacks a Debian package into a folder, unless that exists. It needs no privilege and installs nothing: apt works in
# a private directory beside the folder, from the Debian archives that this machine already uses.
#
#   debian.sh binary PACKAGE FOLDER               the package's files
#   debian.sh source PACKAGE FOLDER [PATTERN...]  its upstream tree, or the part that matches tar's patterns
#   debian.sh arm64 "PACKAGE..." FOLDER           those packages for arm64, with all that they depend on
#
# Status 77, which CTest reports as skipped, means that the package could not be fetched.
set -eu

if [ $# -lt 3 ] || { [ "$1" != binary ] && [ "$1" != source ] && [ "$1" != arm64 ]; }; then
    echo "usage: $0 binary|source|arm64 PACKAGE FOLDER [PATTERN...]" >&2
    exit 2
fi
kind=$1
package=$2
folder=$(realpath -m "$3")
shift 3
apt_dir=$(dirname "$folder")/apt-$kind

private_apt() {
    [ "$kind" != arm64 ] || set -- -o APT::Architecture=arm64 -o APT::Architectures=arm64 "$@"
    apt-get -qq -o Dir::Etc::sourcelist="$apt_dir/sources.list" -o Dir::Etc::sourceparts=/dev/null \
        -o Dir::State="$apt_dir/state" -o Dir::State::status="$apt_dir/state/status" -o Dir::Cache="$apt_dir/cache" \
        -o APT::Sandbox::User="$(id -un)" -o Acquire::Languages=none "$@" >&2
}

write_sources() {
    codename=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
    type=deb
    [ "$kind" != source ] || type="deb-src"
    # shellcheck disable=SC2016 # apt expands these
    apt-get indextargets --no-release-info --format '$(REPO_URI) $(RELEASE) $(COMPONENT)' 'Created-By: Packages' |
        grep -E " $codename(-updates|-security)? main$" | sort -u |
        sed "s|^|$type [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] |" >"$apt_dir/sources.list"
}

download() {
    private_apt update || return
    if [ "$kind" = binary ]; then
        private_apt download "$package"
    elif [ "$kind" = arm64 ]; then
        # shellcheck disable=SC2086 # a list
        private_apt install -y --download-only --no-install-recommends -o Dir::Cache::archives="$work" $package
    else
        private_apt source --download-only "$package"
    fi
}

mkdir -p "$apt_dir/state/lists/partial" "$apt_dir/cache/archives/partial"
exec 9>"$apt_dir/lock"
flock 9
[ ! -d "$folder" ] || exit 0

touch "$apt_dir/state/status"
write_sources
work=$(mktemp -d "$apt_dir/work.XXXXXX")
trap 'rm -rf "$work"' EXIT
cd "$work"
if ! download; then
    echo "$0: cannot fetch the $kind package $package; check the network and apt's sources" >&2
    exit 77
fi

mkdir tree
if [ "$kind" != source ]; then
    for deb in ./*.deb; do dpkg-deb -x "$deb" tree; done
else
    tar -x -f ./*.orig.tar.?z -C tree --strip-components=1 --wildcards "$@"
fi
mv tree "$folder"
