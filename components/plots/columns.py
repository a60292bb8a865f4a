"""Every column of the tables under the plots. A lesson names one by its id."""

from .description import Column

_FIRST, _ON_REQUEST = 0, None  # a column's rank

# fmt: off
FUNCTIONAL = Column("functional", "Functional", "The approximation for the ions' free energy")
DISTANCE = Column("distance", "Distance from simulation",
    "Rank and distance: 0 % agrees with the simulation, 100 % is no better than a uniform fluid", _FIRST)
DEVIATION = Column("deviation", "Deviation from your data",
    "Root mean square of theory minus data, and relative to the data's. The functional with the least is the nearest",
    _FIRST)

_CHARGE = Column("charge", "σ (C/m²)",
    "Charge on the (left) wall, then on the right plate if that is not just its opposite")
_OF_ANY_LAYER = (
    Column("charge_decay", "Charge decay (nm)",
        "Decay length of the two charge plots' tails, and the wavelength if they oscillate"),
    Column("number_decay", "Number decay (nm)",
        "The same for the two crowding plots, at the wall and at an ion if they differ. In dilute salt it is half "
        "the charge's", _ON_REQUEST),
    Column("number_pole", "Number pole (nm)",
        "The mode of packing alone. It leads the crowding only where it is the slower", _ON_REQUEST),
    Column("debye_length", "Debye length (nm)", "The textbook decay length, exact for dilute salt"),
    Column("inverted", "Charge inverted", "Whether the ions near the wall carry over 1 % more charge than the wall"),
)
OF_PLATES = (
    _CHARGE,
    Column("voltage", "ΔΦ (V)", "Voltage between the plates"),
    *_OF_ANY_LAYER,
    Column("contact_theorem", "Contact theorem",
        "Relative error of an exact rule, or the force per area where the layers overlap (positive repels)",
        _ON_REQUEST),
)
OF_CURVED_WALL = (
    _CHARGE,
    Column("potential", "ψ (V)", "A curved electrode's potential"),
    *_OF_ANY_LAYER,
    Column("capacitance", "Capacitance (µF/cm²)", "Its extra charge per extra volt"),
    Column("whole_charge", "Whole charge",
        "Elementary charges on a whole sphere, or on each nanometre of a cylinder", _ON_REQUEST),
)
OF_BULK = (
    Column("virial_pressure", "Virial pressure (kT/nm³)", "From the pair correlations of the test-particle route"),
    Column("pressure", "Pressure from Ω (kT/nm³)",
        "From the grand potential; the exact functional would make the two equal"),
    Column("osmotic", "Osmotic coefficient",
        "The pressure from Ω, less the pure solvent's, over that of an ideal gas of the ions"),
    Column("activity", "Mean activity coefficient",
        "From Ω, on the molar scale. Below 1, an ion gains from the others' company"),
    Column("inconsistency", "Inconsistency of c(r)",
        "The r²-weighted RMS difference between the two routes, within three diameters", _ON_REQUEST),
    Column("contact", "g_{+−} at contact",
        "How many times likelier an anion is at a cation's surface than far from it", _ON_REQUEST),
    Column("kirkwood", "Kirkwood point (mol/L)",
        "The salt's concentration above which the charge around an ion oscillates as it decays, with all else as it is"
    ),
)
OF_CAPACITANCE = (
    Column("zero_charge", "Point of zero charge (V)",
        "The electrode's potential against the bulk when it carries no charge"),
    Column("capacitance_there", "Capacitance there (µF/cm²)",
        "The differential capacitance at the point of zero charge"),
    Column("highest", "Highest capacitance (µF/cm²)", "The curve's maximum, and the potential at which it lies"),
    Column("humps", "Curve's shape", "A camel has two humps, a bell has one, and a valley has none in this range"),
)
# fmt: on
COLUMNS = {each.id: each for each in (*OF_PLATES, *OF_CURVED_WALL, *OF_BULK, *OF_CAPACITANCE, DISTANCE, DEVIATION)}


def columns_of(tab: str, shape: str) -> tuple[Column, ...]:
    """Return the columns that the tab's table can have without a visitor's data."""
    of_layer = (*OF_PLATES, DISTANCE) if shape == "plane" else OF_CURVED_WALL
    return {"layer": of_layer, "bulk": (*OF_BULK, DISTANCE), "capacitance": OF_CAPACITANCE}[tab]
