"""The tags file: reading it with suspicion, and replacing it in one step. See docs/tags.md."""

import json
import os
import shutil
from pathlib import Path
from typing import Any

from ipypursuit.runtime.log import log

FORMAT, VERSION = "ipypursuit-tags", 1
_TAG_FIELDS = {"tag": str, "note": str, "label": str, "digest": str, "twin": int}
_TABLE_FIELDS = {
    "id": str,
    "columns": list,
    "labels_identify": bool,
    "witnesses": dict,
    "tags": list,
}
_MOST_BYTES = 500_000_000


def _has_fields(record: object, fields: dict[str, type]) -> bool:
    return isinstance(record, dict) and all(isinstance(record.get(k), t) for k, t in fields.items())


def _is_table(table: Any) -> bool:
    return (
        _has_fields(table, _TABLE_FIELDS)
        and all(isinstance(text, str) for text in (*table["columns"], *table["witnesses"].values()))
        and all(_has_fields(tag, _TAG_FIELDS) and tag["twin"] >= 0 for tag in table["tags"])
    )


def read(path: Path) -> dict[str, Any]:
    size = path.stat().st_size if path.exists() else 0
    if path.is_dir():
        raise ValueError(f"{path} is a folder. Give tags_file a file's name, such as 'tags.json'.")
    if size == 0:
        return {"format": FORMAT, "version": VERSION, "tables": []}
    document = None
    try:
        document = json.loads(path.read_bytes()) if size <= _MOST_BYTES else None
    except (ValueError, RecursionError):
        log.info("%s is not JSON", path, exc_info=True)
    if (
        _has_fields(document, {"format": str, "version": int})
        and document
        and document["format"] == FORMAT
    ):
        if document["version"] > VERSION:
            raise ValueError(
                f"{path} holds tags in format {document['version']}, and this ipypursuit reads up to "
                f"{VERSION}. It was left as it is. Upgrade ipypursuit to open it."
            )
        if isinstance(document.get("tables"), list) and all(map(_is_table, document["tables"])):
            return document
    raise ValueError(
        f"{path} is damaged, or is not a tags file. It was left as it is. "
        "Repair it, or choose another tags_file."
    )


def write(path: Path, document: dict[str, Any]) -> None:
    """Whenever the process dies, the file is either the old one or the new one. Hold the lock."""
    # Replacing needs only the folder's permission, so the file's own is checked here.
    if path.exists() and not (os.access(path, os.W_OK) and path.stat().st_mode & 0o222):
        raise PermissionError("the file is read-only")
    draft = path.with_name(f".{path.name}.draft")
    try:
        draft.unlink(missing_ok=True)
        with draft.open("x", encoding="ascii") as file:
            file.write(json.dumps(document).replace('{"tag": ', '\n{"tag": ') + "\n")
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
    # Windows and some network drives cannot sync a folder.
    try:
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
    except OSError as error:
        log.debug("The folder was not synced: %s", error)
