"""All that a file says is used; what is not understood is refused or left out aloud; what is assumed is stated."""

import pytest

from pmdft_core.tables import Unsettled
from tests.core.tables.reading import assumed, contents, extended, measured, values


def headed(heading):
    width = len(heading.splitlines()[-1].split(";"))
    rows = (";".join(f"{row}0.5{n * (row - 2) ** 2}" for n in range(width)) for row in (1, 2, 3))
    return "\n".join([heading, *rows])


def reading(content, **choices):
    data = contents(content, **choices).sets[0]
    columns = {name: (curve.x, curve.y) for name, curve in data.curves.items()}
    return data.kind, columns, measured(content, **choices).read_in


@pytest.mark.parametrize(
    ("heading", "kind", "columns", "units"),
    [
        ("z [Å];Cl (mM);Na (mM)", "profile", {"cations": (0, 2), "anions": (0, 1)}, ("angstrom", "mmol/L")),
        ("z（Å）;Na（mM）;Cl（mM）", "profile", {"cations": (0, 1), "anions": (0, 2)}, ("angstrom", "mmol/L")),
        ("z_um;c_minus_mM;c_plus_mM", "profile", {"cations": (0, 2), "anions": (0, 1)}, ("um", "mmol/L")),
        ("anions (nm⁻³);cations (nm⁻³);z (pm)", "profile", {"cations": (2, 1), "anions": (2, 0)}, ("pm", "1/nm3")),
        ("z/d;Cl-/rho0;Na+/rho0", "profile", {"cations": (0, 2), "anions": (0, 1)}, ("diameter", "bulk")),
        ("z/nm;F (M);Cs (M);SOL (M)", "profile", {"cations": (0, 2), "anions": (0, 1)}, ("nm", "mol/L")),
        ("z/nm;[Br-] / mM;[K+] / mM", "profile", {"cations": (0, 2), "anions": (0, 1)}, ("nm", "mmol/L")),
        ("z in nm;rho_m in M;rho_p in M", "profile", {"cations": (0, 2), "anions": (0, 1)}, ("nm", "mol/L")),
        ("z (nm);chloride (M);error (M);total (M)", "profile", {"anions": (0, 1)}, ("nm", "mol/L")),
        ("z (nm);rho+ (M);drho+ (M);rho- (M)", "profile", {"cations": (0, 1), "anions": (0, 3)}, ("nm", "mol/L")),
        ("z (nm);NO3^- (M);NH4+ (M)", "profile", {"cations": (0, 2), "anions": (0, 1)}, ("nm", "mol/L")),
        ("Abstand (nm);Anionen (mol/l)", "profile", {"anions": (0, 1)}, ("nm", "mol/L")),
        ("z (nm);g+(z);g-(z)", "profile", {"cations": (0, 1), "anions": (0, 2)}, ("nm", "bulk")),
        ("z (nm);Cl- (M);H+ (M)", "profile", {"cations": (0, 2), "anions": (0, 1)}, ("nm", "mol/L")),
        ("z (nm);cn (M);cp (M)", "profile", {"cations": (0, 2), "anions": (0, 1)}, ("nm", "mol/L")),
        ("z/d;g-;g+", "profile", {"cations": (0, 2), "anions": (0, 1)}, ("diameter", "bulk")),
        ("r/nm;g_unlike;g_like", "pairs", {"++": (0, 2), "+-": (0, 1)}, ("nm", "g")),
        ("D (nm);F/R (mJ/m2)", "force", {"force": (0, 1)}, ("nm", "mN/m")),
        ("z (nm);potential (mV)", "potential", {"potential": (0, 1)}, ("nm", "mV")),
        ("z (nm);eψ/kT", "potential", {"potential": (0, 1)}, ("nm", "kT/e")),
        ("r (Å);g+-;g++;g--", "pairs", {"++": (0, 2), "+-": (0, 1), "--": (0, 3)}, ("angstrom", "g")),
        ("r/nm;g_pm;n(r)", "pairs", {"+-": (0, 1)}, ("nm", "g")),
        ("r/nm;h₊₊;h₊₋;h₋₋", "pairs", {"++": (0, 1), "+-": (0, 2), "--": (0, 3)}, ("nm", "h")),
        ("r/nm;g_ClCl(r) - 1", "pairs", {"--": (0, 1)}, ("nm", "h")),
        ("r/nm;K-OW;Br-Br;K-Br", "pairs", {"+-": (0, 3), "--": (0, 2)}, ("nm", "g")),
        ("E (mV);Q (C/m2);C (µF/cm²)", "capacitance", {"capacitance": (0, 2)}, ("mV", "uF/cm2")),
        ("capacitance (F/m2);potential / V", "capacitance", {"capacitance": (1, 0)}, ("V", "F/m2")),
        ("E_mV_vs_pzc;Cdl_uF_cm2", "capacitance", {"capacitance": (0, 1)}, ("mV", "uF/cm2")),
        ("# Units: mV, F/m2\nU;dC;C", "capacitance", {"capacitance": (0, 2)}, ("mV", "F/m2")),
        ("E;C\nmV;F/m2\nfirst;scan", "capacitance", {"capacitance": (0, 1)}, ("mV", "F/m2")),
        ("E (V);σ (µC cm-2)", "charge", {"charge": (0, 1)}, ("V", "uC/cm2")),
        ("D (µm);F/R (mN/m)", "force", {"force": (0, 1)}, ("um", "mN/m")),
        ("separation / nm;F/R / N m-1", "force", {"force": (0, 1)}, ("nm", "N/m")),
        ("h (nm);Π (kPa)", "force", {"force": (0, 1)}, ("nm", "kPa")),
    ],
)
def test_a_table_that_says_it_all_is_read_without_an_assumption(heading, kind, columns, units):
    assert reading(headed(heading)) == (kind, columns, units)
    unused = len(heading.splitlines()[-1].split(";")) - 1 - len(columns)
    remarks = [each.text.partition(":")[0] for each in measured(headed(heading)).assumed]
    assert remarks == [f"left out {unused} column(s)"] * bool(unused)


@pytest.mark.parametrize(
    ("heading", "columns", "words"),
    [
        (
            "a;b;c;d",
            {"cations": (0, 1), "anions": (0, 2)},
            ["assumed ion densities", "left out 1 column(s): “d”", "assumed nm"],
        ),
        ("z (nm);density", {"cations": (0, 1)}, ["assumed that “density” holds cations", "assumed mol/L"]),
        ("# Chloride, run 2\nz (nm);density (M)", {"anions": (0, 1)}, ["“density (M)” holds anions"]),
        ("z;rho(z) (run 1);rho(z) (MC)", {"cations": (0, 1), "anions": (0, 2)}, ["no heading names the ions"]),
        ("z (nm);Na (M);whatnot", {"cations": (0, 1)}, ["“whatnot” (not understood)"]),
        ("r;g_1_1;g_1_2;g_2_1;g_2_2", {"++": (0, 1), "+-": (0, 2), "--": (0, 4)}, ["species 1 is the cation"]),
        ("# Cl, then Na\nz (nm);c1 (M);c2 (M)", {"cations": (0, 2), "anions": (0, 1)}, ["“c1 (M)” holds anions"]),
        ("# all values in F/m2\nE (V);C", {"capacitance": (0, 1)}, ["assumed that F/m2, in a comment, is the unit"]),
        ("E (V);C (F/m2);K (F/m2)", {"capacitance": (0, 1)}, ["“K (F/m2)” (an integral)"]),
        ("<Ewe>/V;time/s;<Ece>/V;Cs/F/m2;cycle", {"capacitance": (0, 3)}, ["“<Ece>/V” (a potential)"]),
        ("height (nm);F/R (mN/m);tip position (nm);t", {"force": (2, 1)}, ["“tip position (nm)” holds gap"]),
        ("r (nm);g(r);Integral", {"+-": (0, 1)}, ["“g(r)” holds +-"]),
        ("E / mV vs. Ag/AgCl;C (F/m2)", {"capacitance": (0, 1)}, ["against “Ag/AgCl”"]),
        ("z (nm);Na lo (M);Na (M)", {"cations": (0, 2)}, ["left out 1 column(s): “Na lo (M)”"]),
        ("# Debye length in Angstrom\nz;Na (M)", {"cations": (0, 1)}, ["assumed that angstrom, in a comment"]),
        ("# Differential, not integral capacitance\nE (V);C (F/m2)", {"capacitance": (0, 1)}, []),
        ("z (nm);T (K);Cl (M)", {"anions": (0, 2)}, ["“T (K)” (another quantity)"]),
        ("z (nm);Na lo (M)", {"cations": (0, 1)}, ["change nothing: “lo” in “Na lo (M)”"]),
        ("z (nm);Na (M);Cl excess (M)", {"cations": (0, 1)}, ["“Cl excess (M)” (another quantity)"]),
        ("# values multiplied by 2\nz (nm);Na (M)", {"cations": (0, 1)}, ["needs no undoing"]),
    ],
)
def test_what_is_assumed_is_stated(heading, columns, words):
    assert reading(headed(heading))[1] == columns
    assert [each for each in words if each not in assumed(headed(heading))] == []


@pytest.mark.parametrize(
    ("heading", "words"),
    [
        ("foo;bar", "“foo” is not understood"),
        ("z (nm);temperature", "“temperature” is another quantity"),
        ("z (nm);Na (kg/m3)", "densities are of mass"),
        ("z (nm);charge density (e/nm3)", "no columns hold"),
        ("z (nm);water (mol/L)", "no columns hold"),
        ("z;counter-ions (M);co-ions (M)", "depends on the plate"),
        ("t (s);C (F/m2)", "“t (s)” is another quantity"),
        ("E (V);I (A)", "“I (A)” is another quantity"),
        ("E (V);1/C^2 (cm4/F2)", "undo its sign, factor or function"),
        ("E (V);Stern capacitance (F/m2)", "is another quantity"),
        ("-E (V);C (F/m2)", "“-E (V)” is not plainly a potential"),
        ("# Units: E in mV\nE (V);C (F/m2)", "in V by its heading, but in mV by a remark"),
        ("r;g1;g2;g3;g4", "no heading tells which"),
        ("Distance (nm);A-B (V)", "sensor's signal"),
        ("Separation (nm);Voltage (V)", "sensor's signal"),
        ("# C = Q/(E - Epzc)\nE (V);C (F/m2)", "integral capacitance"),
        ("# Frequency: 1 kHz\n# Filter frequency: 50 Hz\nE (V);Zimag (ohm)", "nor Z″ with one frequency"),
        ("Z (nm);Deflection (V)", "sensor's signal"),
        ("Z (nm);Photodiode voltage (mV)", "sensor's signal"),
        ("# Force curve\nZ (nm);Voltage (V)", "sensor's signal"),
        ("E (V);Cint (uF/cm2)", "integral capacitance"),
        ("E (V);K (uF/cm2)", "integral capacitance"),
        ("E (V);Integral capacitance (F/m2)", "integral capacitance"),
        ("# Integral capacitance of mercury\nE (V);C (F/m2)", "integral capacitance"),
        ("E/V;Z'/ohm;x", "impedances in ohm but no capacitance"),
    ],
)
def test_what_is_not_understood_or_is_something_else_is_refused(heading, words):
    with pytest.raises(Unsettled) as refusal:
        measured(headed(heading))
    assert words in str(refusal.value)


def test_the_kind_or_the_columns_settle_unknown_names():
    assert values(extended("foo;bar\n1;2"), kind="potential") == {"potential": [2] * 3}
    assert values(extended("foo;bar\n1;2"), columns=(0, None, 1)) == {"anions": [2] * 3}


def test_a_choice_against_the_heading_is_followed_and_remarked_on():
    content = extended("z (nm);Cl (M);error (M)\n1;2;3")
    assert values(content, columns=(0, 1, 2)) == {"cations": [2] * 3, "anions": [3] * 3}
    said = assumed(content, columns=(0, 1, 2))
    assert "its heading says anions" in said and "its heading says an error bar" in said


@pytest.mark.parametrize(
    "title",
    [
        "",
        "# my second run",
        "# density profile results",
        "My second run",
        "# T = 298",
        "# the reference density is that of the bulk",
        "# voltage 0.2 V",
        "# gap 12 nm",
        "# distance from wall",
        "# Capacitor, gap 12 nm, voltage 0.2 V",
        "# Capacitance 1.7 F/m2",
        "# z, rho+, rho-; charge in e",
        "# applied potential 0.2 V, force field X, T = 298 K, box length = 120 Å",
        "# 1 M NaCl in water, Stern capacitance = 0.3 F/m2",
    ],
)
def test_a_file_without_headings_is_a_profile_in_nm_and_mol_per_litre(title):
    content = f"{title}\n0.2 0.5 3\n0.4 0.8 1.5\n0.6 0.9 1.2\n"
    assert reading(content) == ("profile", {"cations": (0, 1), "anions": (0, 2)}, ("nm", "mol/L"))
    assert all(each in assumed(content) for each in ("“column 3” holds anions", "assumed nm", "assumed mol/L"))


@pytest.mark.parametrize(
    ("remarks", "kind", "units"),
    [
        ("# Radial distribution function, r in Angstrom", "pairs", ("angstrom", "g")),
        ("# column 1: potential (mV)\n# column 2: capacitance (F/m2)", "capacitance", ("mV", "F/m2")),
        ("# Columns: z (pm), anions (mM)", "profile", ("pm", "mmol/L")),
        ("% Length unit:   µm\n% Potential profile; the potential is in mV", "potential", ("um", "mV")),
        ("# density profile in nm^-3 along z [Å]", "profile", ("angstrom", "1/nm3")),
        ("% Length unit: pm\n% x    V (mV) @ t=1", "potential", ("pm", "mV")),
        ("# z/Å  c/mM", "profile", ("angstrom", "mmol/L")),
        ("# [z] = pm\n# number densities per nm3", "profile", ("pm", "1/nm3")),
        ("# units: mV F/m2", "capacitance", ("mV", "F/m2")),
        ("# Everything is in SI units.\n# concentrations [mM]", "profile", ("m", "mmol/L")),
    ],
)
def test_comments_say_what_a_table_holds(remarks, kind, units):
    assert reading(f"{remarks}\n100 2\n200 3\n300 4\n")[::2] == (kind, units)


@pytest.mark.parametrize(
    "heading",
    ["E (mV vs. Ag/AgCl (3 M KCl))", "E vs Ag/AgCl (3M KCl) / mV", "E vs. SCE (mV)", "E / mV (SCE)", "E (mV_SHE)"],
)
def test_a_reference_electrode_hides_no_unit_and_gives_no_concentration(heading):
    content = headed(f"# Reference: Ag/AgCl in 3 M KCl\n{heading};C (F/m2)")
    assert measured(content).read_in == ("mV", "F/m2") and "potentials are against" in assumed(content)
    assert contents(content).sets[0].concentration is None


def test_masks_in_brackets_are_names_and_no_units():
    assert reading(extended("#Distance_(Ang)  [@Na+]_=>_[@Cl-]\n3.5 2")) == ("pairs", {"+-": (0, 1)}, ("angstrom", "g"))


def test_a_running_integral_gives_itself_away():
    rows, total = [], 0
    for r, g in zip(range(3, 11), (3, 2.1, 1.6, 1.2, 1.3, 0.9, 1.1, 1), strict=True):
        total += 0.01 * r**2 * g
        rows.append(f"{r} {g} {total:.4f}")
    assert reading("\n".join(rows))[:2] == ("pairs", {"+-": (0, 1)})
