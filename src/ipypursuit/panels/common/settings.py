"""A tab's choices, apart from any widget."""

from typing import Any

import traitlets

from ipypursuit.data.measurements import Measurements

FIT, VIEW, TRANSIENT = "fit", "view", "transient"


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

    def settings(self, *roles: str) -> dict[str, Any]:
        """The values of those with one of the roles, or else of all."""
        return {
            name: getattr(self, name)
            for name, trait in self.traits().items()
            if issubclass(trait.this_class or object, Settings)
            and not name.startswith("_")
            and (not roles or trait.metadata.get("role", FIT) in roles)
        }
