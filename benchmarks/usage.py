"""What a running process and its children have used, by Linux's own accounts."""

import os
import re
from contextlib import suppress
from pathlib import Path

from tests.processes import Process


def cpu_seconds(process: Process) -> float:
    """User and system time, with that of children that have ended."""
    # After the name in brackets, the 12th to 15th fields are utime, stime, cutime and cstime.
    ticks = sum(int(field) for stat in _family(process, "stat") for field in stat.rpartition(")")[2].split()[11:15])
    return ticks / os.sysconf("SC_CLK_TCK")


def peak_memory_mb(process: Process) -> float:
    """The high-water mark of resident memory, for the largest of a process and its living children."""
    peaks_kib = re.findall(r"^VmHWM:\s+(\d+)", "".join(_family(process, "status")), re.MULTILINE)
    return max(map(int, peaks_kib)) * 1024 / 1e6


def _family(process: Process, file_name: str) -> list[str]:
    """That file from /proc, for the process and each living child."""
    pid, texts = str(process.child.pid), []
    for folder in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            parent_pid = (folder / "stat").read_text(errors="replace").rpartition(")")[2].split()[1]
            if pid in (folder.name, parent_pid):
                texts.append((folder / file_name).read_text(errors="replace"))
    return texts
