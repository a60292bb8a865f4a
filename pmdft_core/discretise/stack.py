"""Several meshes as one vector, so that a mixture takes no more calls than one species."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from ..model import Array
from .mesh import Mesh


@dataclass(frozen=True)
class Padded:
    """A size class's mesh, with more panels over its holes: the places by a surface where it cannot be."""

    mesh: Mesh
    fluid: slice  # the other nodes


class Stack:
    """For each group of species of one size, a sum over them at the nodes of their padded mesh."""

    def __init__(self, groups: Sequence[Sequence[int]], padded: Sequence[Padded]) -> None:
        """`padded` has an entry for each species."""
        self.groups = groups
        self.parts = [padded[group[0]] for group in groups]
        self.order = self.parts[0].mesh.basis.order
        *self.starts, self.size = accumulate((len(part.mesh.x) for part in self.parts), initial=0)
        self.panels = self.size // self.order
        nodes = np.arange(self.size)
        slots: dict[int, np.ndarray] = {}
        self.is_hole = np.ones(self.size, bool)
        for group, part, start in zip(groups, self.parts, self.starts, strict=True):
            slots |= dict.fromkeys(group, nodes[start:][part.fluid])
        self.slots = np.concatenate([slots[species] for species in range(len(padded))])  # one for each unknown
        self.is_hole[self.slots] = False
        self.low = np.concatenate([part.mesh.edges[:-1] for part in self.parts])
        self.high = np.concatenate([part.mesh.edges[1:] for part in self.parts])

    def summed(self, values: Array) -> np.ndarray:
        """The stack that holds each group's sum, from one value for each unknown."""
        return np.bincount(self.slots, values, self.size)

    def in_holes(self, values: Array) -> Array:
        """The stack that holds each group's sum in its holes and 0 elsewhere, from one value for each species."""
        sums = np.array([sum(values[species] for species in group) for group in self.groups])
        return sums.repeat([len(part.mesh.x) for part in self.parts]) * self.is_hole
