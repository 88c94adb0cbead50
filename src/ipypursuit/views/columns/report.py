"""A contrast, as the browser shows it."""

from collections.abc import Hashable

import numpy as np
import pandas as pd

from ipypursuit.data.contrast.result import Contrast
from ipypursuit.data.wording import counted, listed
from ipypursuit.views.base import State
from ipypursuit.views.columns.catalogue import Catalogue
from ipypursuit.views.columns.spectrum import Spectrum

_MOST_FINDINGS, _MOST_RANKED = 6, 500


def report_of(contrast: Contrast, catalogue: Catalogue) -> State:
    spectrum, lines = catalogue.spectrum, contrast.findings
    regions = spectrum.regions(contrast.table) if spectrum else []
    if spectrum and spectrum.is_smooth:
        findings = _by_region(contrast, spectrum, regions)
        more = len(findings) - _MOST_FINDINGS
    else:
        findings = [_finding(*line) for line in lines.head(_MOST_FINDINGS).iterrows()]
        more = len(lines) - _MOST_FINDINGS
    return {
        "selected": counted(contrast.n_rows, "selected row"),
        "others": counted(contrast.n_others, "row"),
        "findings": findings[:_MOST_FINDINGS],
        "summary": f"and {more:,} more" * (more > 0) if findings else contrast.summary,
        "rule": contrast.rule or "",
        "rule_summary": contrast.rule_summary if findings or contrast.rule else "",
        "regions": regions,
    }


def _finding(name: Hashable, line: pd.Series) -> State:
    copies = line.get("copies")
    return {
        "name": str(name),
        "title": str(name),
        "strength": float(line["strength"]),
        "summary": line["summary"],
        "copies": f"likewise {listed(copies, 2)}" if copies else "",
    }


def _by_region(
    contrast: Contrast, spectrum: Spectrum, regions: list[tuple[float, float]]
) -> list[State]:
    """Neighbouring bands are one finding, for which the strongest speaks."""
    table, bands = contrast.table[contrast.table["stands_out"]], set(spectrum.bands)
    lines = table[np.array([name not in bands for name in table.index], dtype=bool)]
    found = [_finding(*line) for line in lines.head(_MOST_RANKED).iterrows()]
    for ends in regions:
        within = spectrum.bands_between(ends)
        name, line = next(table[table.index.isin(within)].iterrows())
        one = _finding(name, line)
        if len(within) > 1:
            one |= {"title": spectrum.name_of(ends), "summary": f"at {name}, {one['summary']}"}
        found.append(one)
    return sorted(found, key=lambda one: -one["strength"])


def problem_report(sentence: str) -> State:
    texts = dict.fromkeys(("others", "rule", "rule_summary"), "")
    return texts | {"selected": "The selection", "summary": sentence, "findings": [], "regions": []}


def ranking_of(contrast: Contrast, catalogue: Catalogue) -> list[str]:
    """Near-copies wait behind the other findings, which they would push out of sight."""
    ranked = [*contrast.findings.index[:_MOST_RANKED], *contrast.table.index[:_MOST_RANKED]]
    return [name for name in dict.fromkeys(map(str, ranked)) if name in catalogue.places]
