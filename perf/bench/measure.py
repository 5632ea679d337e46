"""Times whole processes against each other."""

import os
import shlex
import statistics
import subprocess
import threading
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

TIME_LIMIT_SECONDS = 300
BEGIN = "timing-begins"

Command = Sequence[str]


class RunFailed(Exception):
    """A command failed, or two that should agree did not."""


@dataclass(frozen=True)
class Sample:
    """What one run cost, or the medians of several."""

    seconds: float
    peak_bytes: float
    checksums: tuple[str, ...]


def run_once(command: Command) -> Sample:
    """Runs the command to its end, which must be status 0. If it prints BEGIN, only the time since then counts."""
    start = time.perf_counter()
    try:
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                                   text=True, errors="replace")
    except OSError as error:
        raise RunFailed(f"{command[0]}: {error.strerror}; run ./build.sh bench") from error
    watchdog = threading.Timer(TIME_LIMIT_SECONDS, process.kill)
    watchdog.daemon = True
    watchdog.start()
    text = ""
    for line in process.stdout or ():
        if line.strip() == BEGIN:
            start = time.perf_counter()
        text += line
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    watchdog.cancel()
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0:
        raise RunFailed(f"{shlex.join(command)}: status {process.returncode}\n{text.rstrip()}")
    checksums = tuple(line for line in text.splitlines() if line.startswith("checksum "))
    return Sample(seconds, usage.ru_maxrss * 1024, checksums)


def race(commands: Mapping[str, Command], repeats: int, checksum: bool = True) -> dict[str, Sample]:
    """Runs the commands in turn, so that a change in the host's load touches all alike, and returns their medians.

    With `checksum`, every run must print a checksum, and the same one.
    """
    samples: dict[str, list[Sample]] = {name: [] for name in commands}
    for _ in range(repeats):
        for name, command in commands.items():
            samples[name].append(run_once(command))
    printed = {run.checksums: name for name, runs in samples.items() for run in runs}
    if checksum and (len(printed) > 1 or () in printed):
        lines = (f"{shlex.join(commands[name])}: {' '.join(text) or 'none'}" for text, name in printed.items())
        raise RunFailed("the checksums differ or are missing\n" + "\n".join(lines))
    return {
        name: Sample(
            statistics.median(run.seconds for run in runs),
            statistics.median(run.peak_bytes for run in runs),
            runs[0].checksums,
        )
        for name, runs in samples.items()
    }
