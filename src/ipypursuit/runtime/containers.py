"""The memory left under Linux's control groups, which limit containers, services and batch jobs."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

_MEMBERSHIP, _MOUNT = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


@dataclass(frozen=True)
class _Version:
    controller: str  # also its folder under the mount
    limit: str
    usage: str
    reclaimable: tuple[str, ...]  # lines of memory.stat that the system frees when it must


_VERSIONS = (
    _Version(
        "", "memory.max", "memory.current", ("active_file", "inactive_file", "slab_reclaimable")
    ),
    _Version(
        "memory",
        "memory.limit_in_bytes",
        "memory.usage_in_bytes",
        ("total_active_file", "total_inactive_file"),
    ),
)


def rooms(own_bytes: int) -> Iterator[int]:
    """Bytes free under each limit on this process, after what all its neighbours have taken."""
    for version in _VERSIONS:
        for folder in _folders(version):
            lines = (line.partition(" ") for line in _read(folder / "memory.stat").splitlines())
            facts = {name: int(value) for name, _, value in lines if value.isdigit()}
            usage = _read(folder / version.usage)
            cached = sum(facts.get(name, 0) for name in version.reclaimable)
            used = max(0, int(usage) - cached) if usage.isdigit() else own_bytes
            if (limit := _read(folder / version.limit)).isdigit():
                yield int(limit) - used
            # Version 1 also tells of a limit on a parent that the container cannot see.
            if "hierarchical_memory_limit" in facts:
                yield facts["hierarchical_memory_limit"] - used


def _folders(version: _Version) -> list[Path]:
    """Our group and its parents. A container may have only the last, and it is then its own."""
    group = PurePosixPath()
    for line in _read(_MEMBERSHIP).splitlines():
        controllers, _, path = line.partition(":")[2].partition(":")
        if version.controller in controllers.split(","):
            group = PurePosixPath(path.lstrip("/"))
    return [_MOUNT / version.controller / part for part in (group, *group.parents)]


def _read(path: Path) -> str:
    try:
        return path.read_text("utf-8", "replace").strip()
    except OSError:  # another system, or another version
        return ""
