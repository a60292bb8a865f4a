"""The shapes of an electrode, by name."""

from collections.abc import Callable

from .. import limits
from ..errors import ParameterError
from ..fluid import Fluid
from ..numerics.geometry import Cylinder, CylindricalPore, Geometry, Sphere, SphericalPore, Wall
from ..results import Capacitor, Electrode

_ROUNDING = 1e-10  # nm, below which the meshes cannot tell two places apart
_CURVED: dict[str, Callable[[float], Geometry]] = {
    "sphere": Sphere,
    "cylinder": Cylinder,
    "spherical_pore": SphericalPore,
    "cylindrical_pore": CylindricalPore,
}


def geometry_of(shape: str, radius: float | None) -> Geometry:
    return Wall() if radius is None else _CURVED[shape](radius)


def width_of(wall: Capacitor | Electrode) -> float:
    """From plate to plate, or across a pore; inf if the fluid is open."""
    return float(wall.z[-1]) if isinstance(wall, Capacitor) else 2 * geometry_of(wall.shape, wall.radius).middle


def electrode_geometry(fluid: Fluid, shape: str, radius: float | None) -> tuple[Geometry, float | None]:
    """And the radius, checked."""
    limits.check_shape(shape, radius)
    if shape not in _CURVED:
        return Wall(), None
    radius, largest = limits.RADIUS.check("radius", radius), fluid.radii[-1]
    geometry = geometry_of(shape, radius)
    if geometry.middle <= largest + _ROUNDING:
        raise ParameterError(
            f"radius = {radius} nm is too narrow a pore for the largest ion, of diameter {2 * largest:g} nm: "
            f"the allowed range is above {largest:g}, up to {limits.RADIUS.high:g} nm"
        )
    return geometry, radius
