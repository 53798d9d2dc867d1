"""Runs programs on given cores, and measures them."""
import os
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter
from pathlib import Path

Command = Sequence[str | Path]

OPENBLAS_VARIABLES = ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE")
REFERENCES = Path(__file__).parent


@dataclass(frozen=True)
class Timed:
    seconds: float
    megabytes: float
    output: str


@dataclass(frozen=True)
class Bench:
    """What a measurement has to work with."""

    qpcp: str | Path
    cores: int
    scratch: Path
    quick: bool = False

    def time(self, command: Command) -> Timed:
        """Wall-clock time and peak memory. OpenBLAS and qpcp start a thread for each core."""
        cores = ",".join(map(str, sorted(os.sched_getaffinity(0))[: self.cores]))
        # A child of this process would inherit its peak, so GNU time stands between them.
        peak = self.scratch / "peak"
        wrapper: Command = ["taskset", "-c", cores, "time", "-f", "%M", "-o", peak]
        start = time.perf_counter()
        result = subprocess.run([*wrapper, *command], capture_output=True, text=True)
        seconds = time.perf_counter() - start
        if result.returncode != 0:
            sys.exit(f"{result.stderr}{' '.join(map(str, command))}: status {result.returncode}")
        return Timed(seconds, int(peak.read_text()) * 1024 / 1e6, result.stdout)

    def best_in_turns(self, tries: int, commands: Sequence[Command]) -> list[Timed]:
        """The commands take turns, so that a busy host favours none. Each counts at its best
        try, or at its first if that took over a minute."""
        best = [self.time(command) for command in commands]
        for _ in range(0 if self.quick else tries - 1):
            for index, command in enumerate(commands):
                if best[index].seconds < 60:
                    best[index] = min(best[index], self.time(command), key=attrgetter("seconds"))
        return best


def figure(value: float) -> str:
    """Three digits, without an exponent."""
    return f"{value:.0f}" if value >= 100 else f"{value:#.3g}".rstrip(".")


def ratio_cells(theirs: float, ours: float) -> list[str]:
    return [figure(theirs), figure(ours), f"{figure(theirs / ours)}×"]


def version_of(qpcp: Path) -> str:
    return subprocess.check_output([qpcp, "--version"], text=True).strip()


def name_of(yardstick: Path | None) -> str:
    return f"`{yardstick.name}`, a program from outside the project" if yardstick else (
        "the project's NumPy reference")
