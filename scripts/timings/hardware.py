"""Describes the machine and the software that were timed."""
import datetime
import os
import platform
import re
import subprocess
from importlib.metadata import version
from pathlib import Path

from tables import markdown
from timings.measure import OPENBLAS_VARIABLES, version_of

PEERS = ["numpy", "scipy", "mir_eval", "museval", "fast_bss_eval", "pyrpca", "rpca"]


def field(text: str, name: str) -> str:
    found = re.search(rf"^\s*{name}\s*:\s*(.+)", text, re.MULTILINE)
    return found[1] if found else "unknown"


def describe(build: Path, cores: int) -> str:
    cpu = subprocess.check_output(["lscpu"], text=True, env={**os.environ, "LC_ALL": "C"})
    flags = field(cpu, "Flags").split()
    vectors = [flag for flag in ("avx2", "avx512f") if flag in flags]
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 1e9
    settings = [f"{name}={os.environ[name]}" for name in OPENBLAS_VARIABLES if name in os.environ]
    processor = [field(cpu, "Model name"), "family " + field(cpu, "CPU family"),
                 "model " + field(cpu, "Model"), *vectors]
    return markdown(["item", "value"], [
        ["processor", ", ".join(processor) + (", virtual" if "hypervisor" in flags else "")],
        ["cores", f"{cores} used, of {os.cpu_count()}"],
        ["memory", f"{memory:.0f} GB"],
        ["system", platform.freedesktop_os_release()["PRETTY_NAME"]],
        ["OpenBLAS's variables", " ".join(settings) or "none set"],
        ["qpcp", version_of(build / "qpcp")],
        ["peers", ", ".join(f"{name} {version(name)}" for name in PEERS)],
        ["date", datetime.date.today().isoformat()],
    ])
