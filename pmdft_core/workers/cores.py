"""How many processes can really run at once."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath


def usable_cores(root: Path = Path("/")) -> int:
    """A container sees all of its host's cores, whatever share of their time it is allowed."""
    visible = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min([visible, *map(math.ceil, _quotas(root))])


def _quotas(root: Path) -> Iterator[float]:
    """In cores, of each Linux control group that holds this process. Both versions of cgroups are read."""
    for controllers, group in _groups(root):
        if controllers and "cpu" not in controllers.split(","):
            continue
        files = ("cpu.cfs_quota_us", "cpu.cfs_period_us") if controllers else ("cpu.max",)
        # A container may be told its group's path on the host, but find that group at the top of the mount.
        for level in (group, *group.parents):
            folder = root / "sys/fs/cgroup" / ("cpu" if controllers else "") / level
            with suppress(OSError, ValueError):  # no such group here, or its quota is "max"
                quota, period = (int(word) for name in files for word in (folder / name).read_bytes().split())
                if quota > 0 and period > 0:
                    yield quota / period


def _groups(root: Path) -> list[tuple[str, PurePosixPath]]:
    try:
        lines = os.fsdecode((root / "proc/self/cgroup").read_bytes()).splitlines()
    except OSError:
        return []
    entries = (line.split(":", 2) for line in lines)
    return [(entry[1], PurePosixPath(entry[2].lstrip("/"))) for entry in entries if len(entry) == 3]
