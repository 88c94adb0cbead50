"""What a panel draws, as numbers."""

import numpy as np
from numpy.testing import assert_allclose

from ipypursuit.views.lines.scene import LinesScene
from ipypursuit.views.scatter.scene import ScatterScene
from ipypursuit.views.walking import scenes_of


def drawn(panel):
    found = []
    for scene in scenes_of(panel.settled_parts()[""]):
        if isinstance(scene, ScatterScene):
            view = scene.projection()
            found += [scene.content.positions, view.points, view.is_in_slice]
        elif isinstance(scene, LinesScene):
            found += [scene.bundle.positions, scene.bundle.heights(), scene.per_step, scene.step]
        else:
            found += [series.y for series in scene.series]
        if scene.marks is not None:
            found.append([int(color[1:], 16) for color in scene.marks.colors])
    return [np.asarray(part, dtype=float) for part in found]


def assert_same_picture(ours, theirs, tolerance=1e-5):
    assert len(ours) == len(theirs) > 0
    for one, other in zip(ours, theirs, strict=True):
        assert_allclose(one, other, rtol=0, atol=tolerance)
