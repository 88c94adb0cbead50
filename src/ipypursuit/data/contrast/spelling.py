"""Names and values as `DataFrame.query` reads them, so that no text of the user's runs as code.

pandas turns each column's name into an identifier, and does the same to what stands between
backticks. A column can be named if its identifier is valid and no later column has it too.
"""

import re
import token
from collections import Counter
from collections.abc import Hashable, Sequence
from keyword import iskeyword
from unicodedata import is_normalized

import pandas as pd

_IS_OLD = int(pd.__version__.split(".")[0]) < 3
_WORDS = {
    sign: token.tok_name[kind] for sign, kind in token.EXACT_TOKEN_TYPES.items() if len(sign) == 1
}
_WORDS |= {"?": "QUESTIONMARK", "!": "EXCLAMATIONMARK", "$": "DOLLARSIGN", "#": "HASH"}
_WORDS |= {"'": "SINGLEQUOTE", '"': "DOUBLEQUOTE", "`": "BACKTICK", "\\": "BACKSLASH"}
_WORDS |= {"€": "EUROSIGN", "°": "DEGREESIGN"} if _IS_OLD else {}
_SIGNS = str.maketrans({sign: f"_{word}_" for sign, word in _WORDS.items()} | {" ": "_"})
# pandas 2 reads what is between backticks as Python first.
_OLD_TROUBLE = re.compile(r"[#`'\"\\]|^$|^\s|\s$|\d_|(?<![\w.])0\d|\d[^\W\d]")

# pandas takes these for its own constant or for the caller's module. It removes this mark from a
# name, and unless the mark comes first, looks for the rest among the columns.
_MARK = "__pd_eval_local_"
_TAKEN = {"inf", "Inf", "datetime"}
# Where numexpr is installed, pandas refuses a comparison with a column of such a name.
FUNCTIONS = {
    *("sum", "prod", "min", "max", "abs", "sqrt", "floor", "ceil", "arctan2"),
    *("exp", "expm1", "log", "log1p", "log10"),
    *(
        f"{arc}{name}{h}"
        for arc in ("", "arc")
        for name in ("sin", "cos", "tan")
        for h in ("", "h")
    ),
}


def _identifier(text: str) -> str:
    text = text.partition("`")[0] if _IS_OLD else text
    if text.isidentifier() and not iskeyword(text):
        return text
    text = text.replace("`", "``").translate(_SIGNS)
    if not _IS_OLD:
        text = text.encode("ascii", "backslashreplace").decode().replace("\\", "_UNICODE_")
    return f"BACKTICK_QUOTED_STRING_{text}"


def _old_can_read(name: Hashable, text: str) -> bool:
    depths = [text.count(a) - text.count(b) for a, b in ("()", "[]", "{}")]
    return not (isinstance(name, int) or _OLD_TROUBLE.search(text) or any(depths))


class Spellings:
    """How a query names each of a frame's columns."""

    def __init__(self, names: Sequence[Hashable]) -> None:
        self._names, self._counts = names, Counter(names)
        self._owners = {_identifier(f"{name}"): place for place, name in enumerate(names)}

    def of(self, place: int) -> str | None:
        """None where pandas has no way."""
        name = self._names[place]
        text = f"{name}"
        identifier = _identifier(text)
        if (
            self._owners[identifier] != place
            or self._counts[name] > 1
            or not identifier.isidentifier()
            or not is_normalized("NFKC", identifier)  # Python would look for another name
            or _MARK in identifier
            or ("`" in text and not isinstance(name, str))
        ):
            return None
        if identifier == text:
            return text + _MARK * (text in _TAKEN)
        if _IS_OLD and not _old_can_read(name, text):
            return None
        # A query is cut into lines before backticks are read.
        return f"`{text.replace('`', '``')}`" if text.isprintable() else identifier


def literal(value: object) -> str:
    if isinstance(value, float):
        return repr(value + 0.0).removesuffix(".0")
    if isinstance(value, pd.Timestamp):
        value = value.isoformat(" ").removesuffix(" 00:00:00")
    elif isinstance(value, pd.Timedelta):
        value = str(value).removesuffix(" 00:00:00")
    if isinstance(value, str):
        # pandas looks for backticks itself, and loses its way at a quote after a backslash.
        return str.__repr__(value).replace("\\\\", r"\x5c").replace("`", r"\x60")
    return repr(value if isinstance(value, bool) else int(value))  # type: ignore[call-overload]
