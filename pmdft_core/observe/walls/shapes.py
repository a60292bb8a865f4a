"""The shapes of an electrode, by name."""

from ...geometry import Geometry, geometry_of
from ...model import limits
from ...model.fluid import Fluid
from ..results import Capacitor, Electrode


def width_of(wall: Capacitor | Electrode) -> float:
    """From plate to plate, or across a pore; inf if the fluid is open."""
    return float(wall.z[-1]) if isinstance(wall, Capacitor) else 2 * geometry_of(wall.shape, wall.radius).middle


def electrode_geometry(fluid: Fluid, shape: str, radius: float | None) -> tuple[Geometry, float | None]:
    """And the radius, checked."""
    limits.check_shape(shape, radius)
    radius = None if radius is None else limits.RADIUS.check("radius", radius)
    geometry = geometry_of(shape, radius)
    geometry.check_holds(fluid.diameter.max())
    return geometry, radius
