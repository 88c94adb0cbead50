"""What a user can say of a file."""

from dataclasses import dataclass

_HEAD_LINES, _HEAD_CHARACTERS = 150, 400_000


@dataclass(frozen=True)
class ReadOptions:
    """Each overrides a guess. None leaves it to the reader."""

    sep: str | None = None
    decimal: str | None = None
    thousands: str | None = None
    encoding: str | None = None
    header: bool | None = None
    skip_rows: int = 0
    sheet: str | int | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ",") or (
            self.thousands and self.thousands == self.decimal
        ):
            raise ValueError("decimal is '.' or ',', and thousands is another character.")
        if self.sep is not None and len(self.sep) != 1:
            raise ValueError(
                f"sep={self.sep!r} is not one character. For any run of spaces, use ' '."
            )
        if self.header is not None and not isinstance(self.header, bool):
            raise ValueError(
                "header is True or False. To pass over lines above it, use skip_rows=."
            )
