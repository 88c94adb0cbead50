"""Limits on memory."""

import psutil

from ipypursuit.runtime import containers

_ALWAYS_FITS = 50_000_000


def available_memory() -> int:
    """Bytes that this process can still take, within a container's or a ulimit's cap."""
    process = psutil.Process()
    used = process.memory_info()
    room = [psutil.virtual_memory().available, *containers.rooms(used.rss)]
    if hasattr(psutil, "RLIMIT_AS"):
        cap = process.rlimit(psutil.RLIMIT_AS)[0]
        if cap != psutil.RLIM_INFINITY:
            room.append(cap - used.vms)
    return max(0, min(room))


def require_memory(n_bytes: float, work: str, remedy: str) -> None:
    """Refuse `work` before it starts if it cannot fit."""
    if n_bytes > _ALWAYS_FITS and n_bytes > (room := available_memory()):
        raise MemoryError(
            f"{work} needs about {n_bytes / 1e9:,.1f} GB, but {room / 1e9:,.1f} GB is free. "
            f"{remedy}"
        )
