#!/bin/sh
# Hands sweeps to a Slurm cluster of one node. Its daemons keep their files in a private folder, and listen on the
# loopback of a network namespace that has nothing else.
#
#   slurm.sh VZSIM
set -eu

PATH=$PATH:/usr/sbin
skip() { echo "$*"; exit 77; }

if [ "${2:-}" != isolated ]; then
    for tool in slurmctld slurmd sbatch munged ip ss; do
        command -v $tool >/dev/null || skip "$tool is not installed"
    done
    set -- "$0" "$1" isolated
    [ "$(id -u)" -eq 0 ] || as_user="--map-current-user --keep-caps"
    # shellcheck disable=SC2086 # none or two words
    unshare --net --uts ${as_user:-} true || skip "this host gives no network namespace"
    # shellcheck disable=SC2086
    exec unshare --net --uts ${as_user:-} "$@"
fi

# shellcheck source=tests/full/sweep/common.sh
. "$(dirname "$0")/common.sh"

folder=$(mktemp -d)
daemons=
finish() {
    [ "$1" -eq 0 ] || tail -n 10 "$folder"/*.log
    for daemon in $daemons; do
        kill "$daemon" || continue
        wait "$daemon" || :
    done
    rm -rf "$folder"
}
trap 'finish $?' EXIT
trap 'exit 1' INT TERM
cd "$folder"

# Slurm binds to the address of the host's name, and glibc resolves nothing for it while 127.0.0.1 is the only one.
hostname localhost
ip link set lo up
ip address add 127.0.0.2/8 dev lo

start() {
    "$@" >"$1.log" 2>&1 &
    daemons="$! $daemons"
}

chmod 755 .
mkdir state spool
(umask 077 && head -c 128 /dev/urandom >munge.key)
export SLURM_CONF="$folder/slurm.conf"
cat >slurm.conf <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthInfo=socket=$folder/munge.socket
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
JobCompType=jobcomp/filetxt
JobCompLoc=$folder/jobs.log
MailProg=/bin/true
ProctrackType=proctrack/pgid
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4
PartitionName=all Nodes=localhost Default=YES
END

start munged --foreground --socket="$folder/munge.socket" --key-file="$folder/munge.key" \
    --pid-file="$folder/munged.pid" --seed-file="$folder/munged.seed"
wait_for "munged listens" test -S munge.socket
start slurmctld -D
start slurmd -D -N localhost
is_idle() { [ "$(sinfo --noheader --format=%t 2>/dev/null)" = idle ]; }
wait_for "the node is idle" is_idle
[ "$(ss -Hltn | awk '{ print $4 }' | sort | xargs)" = "127.0.0.1:6817 127.0.0.1:6818" ] ||
    fail "the daemons are not just on loopback: $(ss -ltn)"

check_results --via slurm --jobs 4 --via-option --time=10
[ "$(grep -c 'JobState=COMPLETED.* TimeLimit=10 .*ArrayTaskId' jobs.log)" -eq 14 ] ||
    fail "Slurm did not run twelve tasks and then two"
check_interruption --via slurm
wait_for "the queue is empty" is_idle

status=0
grid --out refused --via slurm --via-option --partition=none >refused.txt 2>&1 || status=$?
[ $status -eq 2 ] || fail "an array that Slurm refused gave status $status: $(cat refused.txt)"
echo "Slurm ran, resumed and cancelled its arrays"
