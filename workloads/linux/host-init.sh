#!/bin/sh
# /init of the KVM host: runs the guests, checks their answers and prints KVM's exit counters.
# It powers off if all is well. Otherwise it resets the board, as a panic does, and the run fails.
mount -t proc proc /proc
mount -t sysfs sysfs /sys
mount -t devtmpfs devtmpfs /dev
mount -t debugfs debugfs /sys/kernel/debug

guests=$(nproc)
rounds=4
hypercalls=1000
loglevel=2
shell=no

usage() {
    cat <<END
Options of linux-kvm, after "--":
  --guests N      Linux guests to run at once (one for each CPU)
  --rounds N      times that each repeats its work ($rounds)
  --hypercalls N  null hypercalls that each makes before its kernel starts ($hypercalls)
  --verbose       show the guests' boot messages
  --shell         a shell on the host instead; try "vmm --help"
END
}

# finish poweroff|reboot
finish() {
    # Changing the terminal's settings waits until all that was written has left.
    stty sane
    exec "$1" -f
}

fail() {
    echo "linux-kvm: FAILED: $*"
    finish reboot
}

# need_count OPTION VALUE
need_count() {
    case $2 in
    '' | *[!0-9]* | 0* | ??????????*) fail "$1 needs a number from 1 to 999999999, not '$2'" ;;
    esac
}

# Guest N is sent the numbers from N to N + 99 on its console, and must answer with their sum.
run_guest() {
    { seq "$1" $(($1 + 99)) && echo end; } | {
        vmm --hypercalls "$hypercalls" --counters "/tmp/counters.$1" /guest/vmlinux /guest/initrd \
            "loglevel=$loglevel panic=-1 panic_on_warn=1 lpj=1000000 -- $1 $rounds" 2>&1
        echo "status $?"
    } | tr -d '\r' | tee "/tmp/console.$1" | awk -v guest="$1" '!/^([0-9]+|end|status 0|.* Power down)$/ {
        print "guest " guest ": " $0; fflush() }'
}

check_guest() {
    for line in "console: the sum is $((100 * $1 + 4950))" "passed" "status 0"; do
        grep -qxF "$line" "/tmp/console.$1" || fail "guest $1 did not say '$line'"
    done
}

while [ $# -gt 0 ]; do
    case $1 in
    --guests) need_count "$1" "${2:-}" && guests=$2 && shift ;;
    --rounds) need_count "$1" "${2:-}" && rounds=$2 && shift ;;
    --hypercalls) need_count "$1" "${2:-}" && hypercalls=$2 && shift ;;
    --verbose) loglevel=7 ;;
    --shell) shell=yes ;;
    --help) usage && finish poweroff ;;
    *) fail "$1 is no option; try -- --help" ;;
    esac
    shift
done

[ -c /dev/kvm ] || fail "the kernel has no /dev/kvm on this processor"
if [ $shell = yes ]; then
    setsid cttyhack sh
    finish poweroff
fi

guest_kib=20480 # what one guest touches, with room to spare
room=$(awk -v each=$guest_kib '/^MemAvailable/ { print int($2 / each) }' /proc/meminfo)
[ "$guests" -le "$room" ] || fail "there is memory for $room guests, not $guests; try a larger --memory"

echo "linux-kvm: Linux $(uname -r) on $(nproc) CPUs starts $guests guests"
for guest in $(seq "$guests"); do run_guest "$guest" & done
wait
for guest in $(seq "$guests"); do check_guest "$guest"; done

echo "KVM's exit counters, for all guests:"
awk '{ sum[$1] += $2 } END { for (name in sum) if (sum[name]) printf "  %-20s %d\n", name, sum[name] }' \
    /tmp/counters.* | sort
echo "linux-kvm: passed"
finish poweroff
