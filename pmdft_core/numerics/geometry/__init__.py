"""Where the fluid is. A geometry is one class, which owns its measure, its Green's function and its kernels."""

from .base import Geometry
from .cylinders import Cylinder, CylindricalPore
from .flat import Slit, Wall
from .spheres import FixedIon, Sphere, SphericalPore

__all__ = ["Cylinder", "CylindricalPore", "FixedIon", "Geometry", "Slit", "Sphere", "SphericalPore", "Wall"]
