"""Every plot, in its place on the page."""

from . import correlations, decay_lengths, electrode, profiles, tails

TAB_PLOTS = {
    "layer": (profiles.density, profiles.potential, tails.rho_z, tails.rho_n, tails.h_cc, tails.h_dd),
    "bulk": (
        correlations.h_test_particle,
        correlations.h_oz,
        correlations.direct_correlation,
        correlations.structure_factor,
        decay_lengths.charge_decay,
        decay_lengths.number_decay,
    ),
    "capacitance": (
        electrode.capacitance,
        electrode.surface_charge,
        electrode.force_like,
        electrode.force_opposite,
        electrode.capacitance_by_radius,
        electrode.charge_by_radius,
    ),
}
PLOTS = {kind.blank.id: kind for kinds in TAB_PLOTS.values() for kind in kinds}
FOR_RESULTS = (*PLOTS.values(), correlations.osmotic_coefficient, correlations.mean_activity_coefficient)
SKETCH = "sketch"  # a picture of the densities, which can be shown alone like a plot
PLOT_TABS = {kind.blank.id: tab for tab, kinds in TAB_PLOTS.items() for kind in kinds} | {SKETCH: "layer"}


def plots_of(source: str) -> list[str]:
    """Return the ids of the plots that draw this field of a scene."""
    return [name for name, kind in PLOTS.items() if kind.source == source]
