"""Runs the public solvers at another resolution."""

from contextlib import ExitStack
from unittest import mock

from pmdft_core.bulk import pairs
from pmdft_core.numerics import solver
from pmdft_core.numerics.sampling import output_points
from pmdft_core.numerics.scales import Resolution
from pmdft_core.planar import fields as planar_fields

from .states import Case

FINE = Resolution(order=16, tolerance=1e-7, tail_tolerance=1e-6, negligible=1e-10, panels=1500, memory=2e9, work=2e8)


def solve_at(case: Case, resolution: Resolution, points=output_points):
    with ExitStack() as patches:
        patches.enter_context(mock.patch.object(solver, "RESOLUTION", resolution))
        for module in (pairs, planar_fields):
            patches.enter_context(mock.patch.object(module, "output_points", points))
        return case.solve()
