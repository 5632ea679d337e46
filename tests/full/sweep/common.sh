# shellcheck shell=sh
# What every runner of a sweep must do. The including script takes VZSIM first, and works in a folder of its own.

vzsim=$(realpath "$1")

fail() { echo "FAILED: $*"; exit 1; }

# wait_for WHAT COMMAND...
wait_for() {
    what=$1
    shift
    for _ in $(seq 600); do
        if "$@"; then return; fi
        sleep 0.2
    done
    fail "gave up waiting until $what"
}

# A shell, GNU parallel and Slurm each give a meaning to some part of this name.
# shellcheck disable=SC2016
awkward='it'\''s {} {1} {= 1 =} %j $(touch planted) `touch planted`;"'

# Of its twelve points, the four with the awkward step fail.
grid() {
    "$vzsim" sweep --vary timing.eret=1,11 --vary "step=hypercall,device,$awkward" --seeds 1,2 "$@" \
        world-switch --cores 1 --timeout 600 -- --iterations 8 --only '{step}'
}

# The arguments choose the runner. It must give what local processes give, and run only what is missing.
check_results() {
    grid --out local >local.txt && fail "failing points went unnoticed"
    grid --out "$awkward" "$@" >runner.txt && fail "failing points went unnoticed"
    grep -q '^8 of 12 points passed' runner.txt || fail "$(cat runner.txt)"
    [ "$(grep -c 'ended with status 2' runner.txt)" -eq 4 ] || fail "$(cat runner.txt)"
    cmp local/sweep.csv "$awkward/sweep.csv"

    echo kept >"$awkward/points/0.log"
    rm "$awkward/points/1."* "$awkward/points/8."*
    grid --out "$awkward" "$@" >resumed.txt && fail "failing points went unnoticed"
    cmp runner.txt resumed.txt
    cmp local/sweep.csv "$awkward/sweep.csv"
    grep -qx kept "$awkward/points/0.log" || fail "a finished point ran again"
    [ -z "$(find . -name planted)" ] || fail "a name ran as a command"
}

is_stopped() { ! pgrep -f -- "--out=$PWD/endless --point" >/dev/null; }

# A signal to the sweep must reach its points, and leave them to be run again.
check_interruption() {
    "$vzsim" sweep --seeds 1 --out "$PWD/endless" "$@" world-switch --cores 1 --timeout 600 -- --iterations 10000000 &
    sweep=$!
    wait_for "the point runs" test -s endless/points/0.log
    if is_stopped; then fail "the point cannot be seen running"; fi
    kill -TERM $sweep
    status=0
    wait $sweep || status=$?
    [ $status -eq 143 ] || fail "the interrupted sweep gave status $status"
    wait_for "the point stops" is_stopped
    [ ! -e endless/points/0.status ] || fail "an interrupted point counts as finished"
}
