"""The tags file as text, read with suspicion. See docs/tags.md."""

import base64
import json
from pathlib import Path
from typing import Any

import numpy as np

from ipypursuit.data.tags.document import Document, Tag
from ipypursuit.data.tags.identity.memory import (
    MEASURED,
    MOST_COLUMNS,
    NUMBER,
    TEXT,
    Memory,
    row_type,
)
from ipypursuit.runtime.log import log

FORMAT, VERSION = "ipypursuit-tags", 2
MOST_BYTES = 500_000_000

# A list holds any number of its one item's shape, and a dict with the key `str` likewise.
_FORMAT1_TABLE = {
    "id": str,
    "columns": [str],
    "labels_identify": bool,
    "witnesses": {str: str},
    "tags": [{"tag": str, "note": str, "label": str, "digest": str, "twin": int}],
}
_TABLE = {
    "id": str,
    "content": str,
    "n_rows": int,
    "labels_identify": bool,
    "all_columns": [str],
    "kinds": [[str]],
    "labels": [str],
}
_FILE = {
    "tags": list,
    "left": {str: [str]},
    "tables": [_TABLE | {"rows": str}],
    "format1": [_FORMAT1_TABLE],
}


def _fits(value: Any, shape: Any) -> bool:
    if isinstance(shape, list):
        return isinstance(value, list) and all(_fits(item, shape[0]) for item in value)
    if not isinstance(shape, dict):
        return isinstance(value, shape) and (shape is not int or value >= 0)
    if not isinstance(value, dict):
        return False
    if str in shape:
        return all(_fits(item, shape[str]) for item in value.values())
    return all(_fits(value.get(name), part) for name, part in shape.items())


def _require(condition: object) -> None:
    if not condition:
        raise ValueError("The file does not have the shape of its format.")


def _memory(entry: dict[str, Any]) -> Memory:
    kinds = dict(entry["kinds"])
    _require(0 < len(kinds) <= MOST_COLUMNS and set(kinds.values()) <= {MEASURED, NUMBER, TEXT})
    rows = np.frombuffer(base64.b64decode(entry["rows"], validate=True), row_type(len(kinds)))
    memory = Memory(
        **{name: entry[name] for name in _TABLE if name != "kinds"}, kinds=kinds, rows=rows
    )
    _require(0 < len(rows) == len(memory.labels) and np.all(np.diff(memory.positions) > 0))
    _require(memory.positions[-1] < memory.n_rows)
    return memory


def _document(content: dict[str, Any]) -> Document:
    if content["version"] == 1:
        _require(_fits(content.get("tables"), [_FORMAT1_TABLE]))
        return Document(format1=content["tables"], is_format1=True)
    _require(content["version"] == VERSION and _fits(content, _FILE))
    tables = {entry["id"]: _memory(entry) for entry in content["tables"]}
    known = {(one.id, row) for one in tables.values() for row in one.positions.tolist()}
    tags = []
    for entry in content["tags"]:
        texts, seen = (
            (entry["tag"], entry["note"], entry["label"]),
            tuple(map(tuple, entry["seen"])),
        )
        _require(seen and known.issuperset(seen) and all(type(text) is str for text in texts))
        tags.append(Tag(*texts, seen))
    return Document(tables, tags, content["left"], content["format1"])


def parse(text: bytes, path: Path) -> Document:
    if not text:
        return Document()
    version = None
    try:
        content = json.loads(text)
        _require(_fits(content, {"format": str, "version": int}) and content["format"] == FORMAT)
        if (version := content["version"]) <= VERSION:
            return _document(content)
    except (ValueError, TypeError, KeyError, RecursionError):
        log.info("%s could not be read", path, exc_info=True)
        raise ValueError(
            f"{path} is damaged, or is not a tags file. It was left as it is. "
            "Repair it, or choose another tags_file."
        ) from None
    raise ValueError(
        f"{path} holds tags in format {version}, and this ipypursuit reads up to "
        f"{VERSION}. It was left as it is. Upgrade ipypursuit to open it."
    )


def as_text(document: Document) -> bytes:
    """A line for each tag, so that a person can read them and a diff stays short."""
    content = {
        "format": FORMAT,
        "version": VERSION,
        "tags": [
            {"tag": tag.name, "note": tag.note, "label": tag.label, "seen": tag.seen}
            for tag in document.tags
        ],
        "left": document.left,
        "format1": document.format1,
        "tables": [
            {name: getattr(memory, name) for name in _TABLE}
            | {"kinds": list(memory.kinds.items())}
            | {"rows": base64.b64encode(memory.rows.tobytes()).decode()}
            for memory in document.tables.values()
        ],
    }
    text = json.dumps(content).replace('{"tag": ', '\n{"tag": ').replace('{"id": ', '\n{"id": ')
    if len(text) >= MOST_BYTES:
        raise ValueError(f"the file would pass {MOST_BYTES // 10**6} MB, so tag fewer rows")
    return (text + "\n").encode("ascii")
