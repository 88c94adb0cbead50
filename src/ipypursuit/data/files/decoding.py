"""From bytes to text."""

import codecs

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = [
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp1255",
    "cp1256",
    "cp1257",
    "cp932",
    "gbk",
    "cp949",
]


def _stated(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:4000]
    if head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return "utf-8"


def _code_page(content: bytes) -> str:
    from charset_normalizer import from_bytes

    words = b" ".join(dict.fromkeys(w for w in content[:5_000_000].split() if not w.isascii()))
    # A few accents among plain letters fit every Latin code page, and Western is by far the likeliest.
    letters = [byte for byte in words if byte > 127 or chr(byte).isalpha()]
    is_latin = sum(byte > 127 for byte in letters) < 0.4 * len(letters)
    if is_latin and not any(byte in b"\x81\x8d\x8f\x90\x9d" for byte in words):
        return "cp1252"
    best = from_bytes(words[:100_000], cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "latin-1"


def decode(content: bytes, encoding: str | None, notices: list[str]) -> str:
    chosen = encoding or _stated(content)
    try:
        text = content.decode(chosen)
    except (UnicodeError, LookupError) as error:
        if encoding or chosen != "utf-8":
            raise ValueError(
                f"It cannot be read as {chosen}: {error}. Pass its encoding=."
            ) from error
        chosen = _code_page(content)
        text = content.decode(chosen, "replace")
        notices.append(
            f"It is not UTF-8, and was read as {chosen}. If names look wrong, pass encoding=."
        )
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise ValueError(
            "It is not text, nor an Excel, Parquet or .npy file. Save it as one of those."
        )
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
