"""A tab's choices, apart from any widget."""

from typing import Any

import numpy as np
import traitlets

from ipypursuit.data.measurements import Measurements

FIT, VIEW, TRANSIENT = "fit", "view", "transient"
AUTO = "auto"


class Settings(traitlets.HasTraits):
    """The base of a tab's settings, which are traits.

    Changing one starts the computation again. One with `.tag(role="view")` only changes the
    picture. `code()` writes out both kinds, but not one with `.tag(role="transient")`.

    Examples
    --------
    >>> import traitlets, ipypursuit as ip
    >>> class Smoothing(ip.extend.Settings):
    ...     width = traitlets.Int(3)
    ...     is_filled = traitlets.Bool(False).tag(role="view")
    >>> Smoothing(width=5).settings("fit")
    {'width': 5}
    """

    @classmethod
    def defaults_for(cls, table: Measurements) -> dict[str, object]:
        """The settings that begin at another value on this table."""
        return {}

    @classmethod
    def suited_to(cls, table: Measurements) -> dict[str, object]:
        """The settings with which `discover` opens the tab on this table."""
        return {}

    def settings(self, *roles: str) -> dict[str, Any]:
        """The values of those with one of the roles, or else of all."""
        return {
            name: getattr(self, name)
            for name, trait in self.traits().items()
            if issubclass(trait.this_class or object, Settings)
            and not name.startswith("_")
            and (not roles or trait.metadata.get("role", FIT) in roles)
        }


def without_mask(settings: Settings, rows: Any) -> Any:
    """A Boolean mask as positions, where it would otherwise pass for the rows 0 and 1."""
    is_nullable_mask = getattr(getattr(rows, "dtype", None), "kind", "") == "b"
    if not (is_nullable_mask or np.asarray(rows).dtype.kind == "b"):
        return rows
    if (data := getattr(settings, "data", None)) is None:
        raise ValueError("Only a panel knows which rows a mask stands for. Give positions.")
    return tuple(data.positions_of(rows).tolist())


class Positions(traitlets.Tuple):
    """Positions of rows. On a panel it can also be set to a Boolean mask."""

    def validate(self, settings: Any, rows: Any) -> Any:
        return super().validate(settings, without_mask(settings, rows))


class AnyPositions(traitlets.Any):
    """The same, kept in the type that was given."""

    def validate(self, settings: Any, rows: Any) -> Any:
        return without_mask(settings, rows)


class Framed(Settings):
    frame_bulk = traitlets.Bool(
        False, help="Frame most rows, and mark the few far ones at the edge."
    ).tag(role=VIEW)

    @classmethod
    def suited_to(cls, table: Measurements) -> dict[str, object]:
        return {"frame_bulk": True}


class Searched(Framed):
    max_dimension = traitlets.Union(
        [traitlets.CInt(), traitlets.Enum([AUTO])],
        default_value=None,
        allow_none=True,
        help="Search this many principal components; 'auto' for as many as hold on unseen rows.",
    )

    @classmethod
    def suited_to(cls, table: Measurements) -> dict[str, object]:
        return super().suited_to(table) | {"max_dimension": AUTO}
