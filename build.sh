#!/bin/sh
# Installs the Debian packages that are missing, builds vzsim into build/, and goes on with the command.
set -eu

usage() {
    cat <<'END'
usage: ./build.sh [COMMAND [ARGUMENT...]]

  (none)     build build/vzsim
  demo       run the three workloads on a multi-core machine, and print their reports
  test       run the tests, which takes a few minutes; arguments go to ctest
  test-full  run them and the long, outside suites
  bench      run the benchmarks beside QEMU; arguments go to perf/bench/bench.py
  linux      make the images of the linux-kvm workload, which builds a kernel
  tools      install all that .ci/run uses

With VZSIM_WERROR=ON in the environment, warnings are errors.
END
}

build_packages="gcc libc6-dev make cmake ninja-build pkgconf gcc-mipsel-linux-gnu libc6-dev-mipsel-cross
    liburcu-dev libhwloc-dev libelf-dev libfdt-dev libjansson-dev libinih-dev libcriterion-dev"
test_packages="gdb-multiarch qemu-system-mips qemu-user jq csmith libcsmith-dev python3 cpio xz-utils"
linux_packages="linux-source-6.1 flex bison bc cpio xz-utils"
full_packages="parallel slurm-wlm iproute2 procps git dpkg-dev file gcc-aarch64-linux-gnu libc6-dev-arm64-cross"
bench_packages="qemu-system-mips python3 cpio"
tool_packages="clang clang-format clang-tidy libclang-rt-dev shellcheck mypy"

say() { echo "build.sh: $*" >&2; }
die() { say "$*"; exit 2; }

as_root() {
    if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

# Each argument is a list of packages.
install_missing() {
    if ! command -v apt-get >/dev/null; then
        say "this is not Debian, so nothing is installed; docs/install.md lists what is needed"
        return
    fi
    missing=
    # shellcheck disable=SC2048 # the lists are split into words
    for package in $*; do
        dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
            missing="$missing $package"
    done
    [ -n "$missing" ] || return 0
    [ "$(id -u)" -eq 0 ] || command -v sudo >/dev/null || die "there is no sudo; as root, run: apt-get install$missing"

    say "installing$missing"
    as_root apt-get -qq update || say "apt-get update failed; going on with the lists that there are"
    # Slurm's packages would start their services; the tests start daemons of their own.
    # shellcheck disable=SC2086 # as above
    as_root env DEBIAN_FRONTEND=noninteractive SYSTEMD_OFFLINE=1 RUNLEVEL=1 \
        apt-get -qq install -y --no-install-recommends $missing >/dev/null ||
        die "apt-get could not install$missing"
}

# Its arguments are CMake's targets.
build() {
    # A folder that was configured by hand keeps its generator.
    generator=
    [ -f build/CMakeCache.txt ] || ! command -v ninja >/dev/null || generator=-GNinja
    cmake -B build --log-level=WARNING $generator ${VZSIM_WERROR:+"-DVZSIM_WERROR=$VZSIM_WERROR"}
    cmake --build build --parallel "$(nproc)" --target "$@"
}

demo() {
    for workload in world-switch eic-stress many-core; do
        printf '\n$ build/vzsim run %s --cores 8 --vpes 2\n' $workload
        build/vzsim run $workload --cores 8 --vpes 2
    done
}

run_tests() {
    ctest --test-dir build --parallel "$(nproc)" --output-on-failure --no-tests=error "$@"
}

cd "$(dirname "$0")"
command=${1:-build}
[ $# -eq 0 ] || shift

case $command in
build | demo)
    install_missing "$build_packages"
    build product
    if [ "$command" = demo ]; then demo; else say "built build/vzsim; try: build/vzsim run world-switch"; fi
    ;;
test)
    install_missing "$build_packages" "$test_packages"
    build all
    workloads/linux/build-images.sh malta || say "Debian's kernel could not be fetched, so its tests will be skipped"
    run_tests "$@"
    ;;
test-full)
    install_missing "$build_packages" "$test_packages" "$linux_packages" "$full_packages"
    build all
    workloads/linux/build-images.sh malta generic kvm
    run_tests -C full "$@"
    ;;
bench)
    install_missing "$build_packages" "$bench_packages"
    build product bench_programs
    perf/bench/bench.py --build build "$@"
    ;;
linux)
    install_missing "$build_packages" "$linux_packages"
    build product
    workloads/linux/build-images.sh "$@"
    ;;
tools)
    install_missing "$build_packages" "$test_packages" "$tool_packages"
    ;;
help | --help | -h)
    usage
    ;;
*)
    die "unknown command '$command'; see ./build.sh --help"
    ;;
esac
