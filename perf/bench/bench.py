#!/usr/bin/env python3
"""Runs the benchmarks on vzsim, on QEMU and natively, and prints Markdown tables of ratios beside their targets."""

import argparse
import os
import platform
import subprocess
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from statistics import geometric_mean

from measure import BEGIN, Command, RunFailed, race

INTEGER = ("sort", "recursion", "bytecode", "objects", "hashtable", "graph", "tree", "sha256", "compress", "text",
           "sieve", "bignum")
COMPUTE = INTEGER + ("nbody", "fft", "image", "matrix")
QUICK_INTERPRETED = ("sort", "bytecode", "compress")
QEMU_MALTA = ("qemu-system-mipsel", "-M", "malta", "-m", "256", "-nic", "none", "-display", "none", "-vga", "none",
              "-monitor", "none")
QEMU = (*QEMU_MALTA, "-cpu", "P5600", "-serial", "none", "-semihosting-config", "enable=on,arg=bench")
BUILD_IMAGES = Path(__file__).resolve().parents[2] / "workloads" / "linux" / "build-images.sh"
MOST_VPES = 1024
JOBS = ("--", "32768")  # seconds of independent work, so that starting up counts for little


@dataclass
class Bench:
    """One run of the benchmarks: where the programs are, which were asked for, and the verdicts so far."""

    build: Path
    repeats: int
    quick: bool
    programs: Sequence[str]
    verdicts: list[Sequence[str]] = field(default_factory=list)

    def chosen(self, names: Sequence[str]) -> list[str]:
        return [name for name in names if name in self.programs]

    def path(self, file: str) -> str:
        return str(self.build / "perf" / "bench" / file)

    def workload(self, image: str, *options: str) -> Command:
        return (str(self.build / "vzsim"), "run", image, *options)

    def vzsim(self, name: str, *options: str) -> Command:
        return self.workload(self.path(f"{name}.elf"), *options)

    def qemu(self, name: str) -> Command:
        return (*QEMU, "-kernel", self.path(f"{name}.elf"))

    def at_least(self, what: str, value: float, target: float, unit: str = "x") -> None:
        self.verdicts.append((what, f"{value:.2f}{unit}", f"at least {target:g}{unit}", yes_or_no(value >= target)))

    def at_most(self, what: str, value: float, target: float, unit: str = "x") -> None:
        self.verdicts.append((what, f"{value:.2f}{unit}", f"at most {target:g}{unit}", yes_or_no(value <= target)))


def yes_or_no(met: bool) -> str:
    return "yes" if met else "**no**"


def print_row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def begin_table(title: str, *headings: str) -> None:
    print(f"\n### {title}\n")
    print_row(*headings)
    print_row("---", *["---:"] * (len(headings) - 1))


def seconds(*values: float) -> Iterable[str]:
    return (f"{value:.3f}" for value in values)


def ratios(*values: float) -> Iterable[str]:
    return (f"{value:.2f}x" for value in values)


def compute(bench: Bench) -> None:
    begin_table("Compute", "Program", "Native, s", "QEMU, s", "vzsim, s", "As a guest, s", "Speed over QEMU",
                "Time over native", "Guest time over root")
    rows = []
    for name in bench.chosen(COMPUTE):
        commands = {"native": (bench.path(f"{name}.native"),), "qemu": bench.qemu(name), "root": bench.vzsim(name),
                    "guest": bench.vzsim(name, "--", "guest")}
        native, qemu, root, guest = (sample.seconds for sample in race(commands, bench.repeats).values())
        rows.append((qemu / root, root / native, guest / root))
        print_row(name, *seconds(native, qemu, root, guest), *ratios(*rows[-1]))
    over_qemu, over_native, over_root = (geometric_mean(column) for column in zip(*rows))
    print_row("Geometric mean", "", "", "", "", *ratios(over_qemu, over_native, over_root))
    bench.at_least("Compute: speed over QEMU, geometric mean", over_qemu, 2.5)
    bench.at_least("Compute: speed over QEMU, slowest program", min(row[0] for row in rows), 1)
    bench.at_most("Compute: time as a guest over root mode, geometric mean", over_root, 1.05)


def system(bench: Bench) -> None:
    begin_table("Exceptions, the TLB and exits", "Loop", "QEMU, s", "vzsim, s", "Speed over QEMU")
    # QEMU has no VZ, so it makes as many system calls as vzsim makes exits.
    loops = (("System calls", "syscall", "syscall"), ("TLB refills", "refill", "refill"),
             ("ASID changes", "asid", "asid"), ("Hypercalls, against system calls", "hypercall", "syscall"),
             ("Guest switches, against system calls", "switch", "syscall"))
    for what, name, on_qemu in loops:
        commands = {"qemu": bench.qemu(on_qemu), "vzsim": bench.vzsim(name)}
        qemu, vzsim = (sample.seconds for sample in race(commands, bench.repeats).values())
        print_row(what, *seconds(qemu, vzsim), *ratios(qemu / vzsim))
        bench.at_least(f"{what}: speed over QEMU", qemu / vzsim, 3)


def startup(bench: Bench) -> None:
    begin_table("Start to exit", "Program", "QEMU, s", "vzsim, s")
    commands = {"qemu": bench.qemu("empty"), "vzsim": bench.vzsim("empty")}
    qemu, vzsim = (sample.seconds for sample in race(commands, 5 * bench.repeats, checksum=False).values())
    print_row("empty", f"{qemu:.4f}", f"{vzsim:.4f}")
    bench.at_most("An empty program: time over QEMU", vzsim / qemu, 0.1)


def interpreter(bench: Bench) -> None:
    begin_table("The interpreter, one run each", "Program", "QEMU, s", "vzsim, s", "Speed over QEMU")
    names = bench.chosen(INTEGER)
    speeds = []
    for name in QUICK_INTERPRETED if bench.quick and len(names) == len(INTEGER) else names:
        commands = {"qemu": bench.qemu(name), "vzsim": bench.vzsim(name, "--engine", "interp")}
        qemu, vzsim = (sample.seconds for sample in race(commands, 1).values())
        speeds.append(qemu / vzsim)
        print_row(name, *seconds(qemu, vzsim), *ratios(speeds[-1]))
    if speeds:
        bench.at_least("The interpreter: speed over QEMU, geometric mean", geometric_mean(speeds), 0.25)


def amdahl(serial_fraction: float, host_cores: int) -> float:
    return 1 / (serial_fraction + (1 - serial_fraction) / host_cores)


def threads(bench: Bench) -> None:
    begin_table("Independent work on two VPEs", "Mode", "1 thread, s", "2 threads, s", "Speed-up", "The host's own",
                "Serial fraction", "Predicted for 16 host cores", "Predicted for 64")
    for mode, options, target in (("free-running", (), 1.8), ("deterministic", ("--deterministic",), 1.6)):
        commands = {count: bench.vzsim("independent", "--cores", "2", "--threads", count, *options, *JOBS)
                    for count in "12"}
        # Two processes that share nothing show what the host's processors can give.
        commands["pair"] = ("sh", "-c", '"$@" >/dev/null & "$@" && wait $!', "pair", *commands["1"])
        one, two, pair = (sample.seconds for sample in race(commands, bench.repeats).values())
        serial = min(1.0, max(0.0, 2 * two / one - 1))
        print_row(mode, *seconds(one, two), *ratios(one / two, 2 * one / pair), f"{serial:.1%}",
                  *(f"{amdahl(serial, cores):.1f}x" for cores in (16, 64)))
        bench.at_least(f"Two threads over one, {mode}", one / two, target)


def scale(bench: Bench) -> None:
    begin_table("The same independent work on more VPEs", "2 VPEs, s", f"{MOST_VPES} VPEs, s", "Their memory, MiB")
    commands = {str(vpes): bench.vzsim("independent", "--cores", str(vpes // 2), "--vpes", "2", *JOBS)
                for vpes in (2, MOST_VPES)}
    few, many = race(commands, bench.repeats).values()
    print_row(*seconds(few.seconds, many.seconds), f"{many.peak_bytes / 2**20:.1f}")
    bench.at_least(f"{MOST_VPES} VPEs: rate over 2 VPEs", few.seconds / many.seconds, 0.7)
    bench.at_most(f"{MOST_VPES} VPEs: host memory each", many.peak_bytes / MOST_VPES / 1024, 256, " KiB")


def deterministic(bench: Bench) -> None:
    begin_table("The cost of repeatability", "Workload", "Free-running, s", "Deterministic, s")
    commands = {"free": bench.workload("many-core"), "deterministic": bench.workload("many-core", "--deterministic")}
    free, repeatable = (sample.seconds for sample in race(commands, bench.repeats, checksum=False).values())
    print_row("many-core", *seconds(free, repeatable))
    bench.at_most("many-core: deterministic time over free-running", repeatable / free, 2)


def timing(bench: Bench) -> None:
    begin_table("The coherent timing model, one run each", "Program", "Flat, s", "Coherent, s", "Speed over flat")
    speeds = []
    for name in ("compress",) if bench.quick else ("compress", "tree", "graph"):
        commands = {model: bench.vzsim(name, "--timing", model) for model in ("flat", "coherent")}
        flat, coherent = (sample.seconds for sample in race(commands, 1).values())
        speeds.append(flat / coherent)
        print_row(name, *seconds(flat, coherent), *ratios(speeds[-1]))
    bench.at_least("Coherent timing: speed over flat, geometric mean", geometric_mean(speeds), 0.1)


def with_script(bench: Bench, initrd: Path, script: str) -> str:
    """A copy of the initrd with /bench.sh added. QEMU's Malta cuts a command line at 255 bytes."""
    init, copy = Path(bench.path("bench.sh")), Path(bench.path("initrd"))
    init.write_text("#!/bin/sh\nmount -t proc proc /proc\nmount -t devtmpfs dev /dev\n"
                    f"echo\n{script}\nstty sane\npoweroff -f\n")
    init.chmod(0o755)
    archive = subprocess.run(("cpio", "--quiet", "-o", "-H", "newc"), input=b"bench.sh\n", cwd=init.parent,
                             stdout=subprocess.PIPE, check=True).stdout
    first = initrd.read_bytes()
    copy.write_bytes(first + bytes(-len(first) % 4) + archive)
    return str(copy)


def race_linux(bench: Bench, images: Path, initrd: str, script: str, cpus: int) -> tuple[float, float]:
    """QEMU's and vzsim's times to boot Debian's Malta kernel, run a script that prints a checksum, and power off."""
    boot = ("-kernel", str(images / "vmlinuz-4kc-malta"), "-initrd", with_script(bench, images / initrd, script),
            "-no-reboot", "-append", "console=ttyS0 quiet panic=-1 ieee754=relaxed rdinit=/bench.sh")
    # QEMU's only CPU on which this kernel finds two VPEs is the 34Kf.
    cpu = "34Kf" if cpus > 1 else "P5600"
    commands = {"qemu": (*QEMU_MALTA, "-cpu", cpu, "-smp", str(cpus), "-serial", "stdio", *boot),
                "vzsim": bench.workload("--board", "malta", "--vpes", str(cpus), *boot)}
    qemu, vzsim = (sample.seconds for sample in race(commands, bench.repeats).values())
    return qemu, vzsim


def linux(bench: Bench) -> None:
    made = subprocess.run((BUILD_IMAGES, "malta", "generic", "where"), stdout=subprocess.PIPE, text=True, check=False)
    if made.returncode:
        print("\nDebian's kernel could not be fetched, so the Linux rows are skipped.")
        return
    images = Path(made.stdout.strip()) / "debian"
    forks = "for i in $(seq 3000); do /bin/busybox echo $i; done | md5sum"
    packing = "for i in 1 2 3; do gzip </bin/stress-ng | gunzip; bzip2 </bin/busybox | bunzip2; done | md5sum"
    begin_table("Linux; all but the first row leave out the time to boot", "Work", "QEMU, s", "vzsim, s",
                "Speed over QEMU")
    rows = (("To the installer's shell", "installer-initrd.gz", "uname -r", 1, 1.5),
            ("Fork and exec", "shell-initrd", forks, 1, 2), ("Compression", "shell-initrd", packing, 1, 2),
            ("Both at once, on two VPEs", "shell-initrd", f"{{ {forks} & {packing}; wait; }} | sort", 2, 1))
    for what, initrd, script, cpus, target in rows:
        begin = f"echo {BEGIN}; " if initrd == "shell-initrd" else ""
        qemu, vzsim = race_linux(bench, images, initrd, f"{begin}echo checksum $({script})", cpus)
        print_row(what, *seconds(qemu, vzsim), *ratios(qemu / vzsim))
        bench.at_least(f"Linux: {what[0].lower()}{what[1:]}: speed over QEMU", qemu / vzsim, target)


SECTIONS: dict[str, Callable[[Bench], None]] = {
    section.__name__: section
    for section in (compute, system, startup, interpreter, threads, scale, deterministic, timing, linux)
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW",
                        help=f"sections ({', '.join(SECTIONS)}) and compute programs ({', '.join(COMPUTE)}); "
                        "all by default")
    parser.add_argument("--build", type=Path, default=Path("build"), help="the build folder (default: build)")
    parser.add_argument("--repeats", type=int, help="runs of each command (default: 5, or 1 with --quick)")
    parser.add_argument("--quick", action="store_true", help="one run each, and fewer of the slow rows")
    arguments = parser.parse_args()
    for row in arguments.rows:
        if row not in SECTIONS and row not in COMPUTE:
            parser.error(f"{row} is neither a section nor a compute program; see --help")
    if arguments.repeats is not None and arguments.repeats < 1:
        parser.error("--repeats must be at least 1")
    return arguments


def describe_host() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    models = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    return (f"{models[0] if models else platform.machine()}, {len(os.sched_getaffinity(0))} processors, "
            f"load {os.getloadavg()[0]:.1f} at the start")


def main() -> int:
    arguments = parse_arguments()
    programs = [row for row in arguments.rows if row in COMPUTE]
    sections = [row for row in arguments.rows if row in SECTIONS] or (["compute"] if programs else list(SECTIONS))
    repeats = arguments.repeats or (1 if arguments.quick else 5)
    bench = Bench(arguments.build.resolve(), repeats, arguments.quick, programs or COMPUTE)
    failed = False

    print(f"{describe_host()}. Whole-process times, medians of {repeats}.")
    for section in sections:
        try:
            SECTIONS[section](bench)
        except (RunFailed, FileNotFoundError) as error:
            print(f"bench: {section}: {error}", file=sys.stderr)
            failed = True
    begin_table("Targets", "Measure", "Result", "Target", "Met")
    for verdict in bench.verdicts:
        print_row(*verdict)
    return 1 if failed else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
