"""A bulk's osmotic and activity coefficients as points, for `pmdft.plot`. The page has them in its table."""

import numpy as np

from . import ranges
from .description import Axis, Plot
from .scene import Scene, plot_of
from .style import STATE_MARKER

_STRENGTH = Axis("ionic strength", "mol/L")


@plot_of("properties", "Osmotic coefficient", "The osmotic pressure over an ideal gas's", _STRENGTH, Axis("φ", ""))
def osmotic_coefficient(blank: Plot, scene: Scene) -> Plot:
    return _points(blank, scene)


@plot_of("properties", "Mean activity coefficient", "On the molar scale", _STRENGTH, Axis("y_{±}", ""))
def mean_activity_coefficient(blank: Plot, scene: Scene) -> Plot:
    return _points(blank, scene)


def _points(blank: Plot, scene: Scene) -> Plot:
    values = {name: getattr(each, blank.id) for name, each in scene.properties.items()}
    points = [scene.point(name, scene.electrolyte.ionic_strength, y, "", STATE_MARKER) for name, y in values.items()]
    return ranges.drawn(blank, points, scene.properties.span, ranges.linear_range(np.array([1, *values.values()]), 0.1))
