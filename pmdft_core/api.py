"""Where the public names come from."""

from .bulk.decay import decay_curve, decay_modes
from .bulk.direct import direct_correlations
from .bulk.pairs import solve_pair_correlations
from .bulk.salt_curve import salt_curve
from .bulk.structure import ornstein_zernike, structure_factors
from .bulk.thermodynamics import bulk_properties
from .comparison import Comparison, Fit, Match, compare, fit
from .electrolyte import Electrolyte, Ion
from .errors import NoSolutionError, ParameterError
from .inner_layer.prediction import grahame_curve
from .results import (
    BulkProperties,
    CapacitanceCurve,
    Capacitor,
    DecayCurve,
    DecayMode,
    DecayModes,
    DirectCorrelations,
    Electrode,
    ForceCurve,
    OrnsteinZernike,
    PairCorrelations,
    SaltCurve,
    StructureFactors,
)
from .sweeps import sweep
from .walls.capacitor import force_curve, solve_capacitor
from .walls.electrode import capacitance_curve, solve_electrode
