#!/bin/sh
# /init of debian/shell-initrd: a BusyBox shell on the console. The machine stops when the shell ends.
mount -t proc proc /proc
mount -t sysfs sysfs /sys
mount -t devtmpfs devtmpfs /dev
cd /tmp && setsid cttyhack sh
# Debian's generic kernel has no driver for the board's power switch.
reboot -f
