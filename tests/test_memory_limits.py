"""The memory guard, on mock control groups."""

import pytest

from ipypursuit.runtime import containers
from ipypursuit.runtime.resources import available_memory, require_memory

MB = 10**6
UNLIMITED_V1 = 9223372036854771712


def v2(folder, limit, usage, stat=""):
    files = {"memory.max": limit, "memory.current": usage, "memory.stat": stat}
    return {f"{folder}/{name}": text for name, text in files.items()}


def v1(folder, limit, usage, stat=""):
    files = {"memory.limit_in_bytes": limit, "memory.usage_in_bytes": usage, "memory.stat": stat}
    return {f"memory/{folder}/{name}": text for name, text in files.items()}


@pytest.fixture
def mount(tmp_path, monkeypatch):
    monkeypatch.setattr(containers, "_MOUNT", tmp_path)
    monkeypatch.setattr(containers, "_MEMBERSHIP", tmp_path / "membership")

    def write(membership, files):
        for name, text in {"membership": membership, **files}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")

    return write


CASES = {
    "other kernels": ("0::/", v2(".", 4000 * MB, 3900 * MB), 100),
    "cached files are free, shared memory is not": (
        "0::/",
        v2(".", 900 * MB, 900 * MB, f"file {90 * MB}\nactive_file {MB}\ninactive_file {20 * MB}"),
        21,
    ),
    "a parent's limit": (
        "0::/users/ann",
        v2("users/ann", "max", 5 * MB) | v2("users", 100 * MB, 70 * MB) | v2("other", MB, 0),
        30,
    ),
    "over the limit": ("0::/", v2(".", 100 * MB, 101 * MB), 0),
    "version 1 in a container": (
        "5:cpu,cpuacct:/x\n4:memory:/docker/abc",
        v1(".", 500 * MB, 480 * MB, f"inactive_file 1\ntotal_inactive_file {40 * MB}"),
        60,
    ),
    "version 1 in a batch job": (
        "4:memory:/jobs/7\n0::/",
        v1(".", UNLIMITED_V1, 900 * MB) | v1("jobs/7", 80 * MB, 30 * MB),
        50,
    ),
    "version 1 with a hidden parent": (
        "4:memory:/",
        v1(".", UNLIMITED_V1, 30 * MB, f"hierarchical_memory_limit {70 * MB}"),
        40,
    ),
}


@pytest.mark.parametrize(("membership", "files", "free"), CASES.values(), ids=CASES)
def test_what_is_free(mount, membership, files, free):
    mount(membership, files)
    assert available_memory() == free * MB
    with pytest.raises(MemoryError, match="Use less"):
        require_memory(101 * MB, "This", "Use less.")


def test_missing_and_unreadable_files_set_no_limit(mount):
    assert list(containers.rooms(0)) == []
    mount("nonsense", v2(".", "max", "?", "a b c\n\n"))
    assert list(containers.rooms(0)) == []


def test_without_a_count_of_the_group_our_own_is_used(mount):
    mount("0::/", {"memory.max": 100})
    assert list(containers.rooms(own_bytes=30)) == [70]
