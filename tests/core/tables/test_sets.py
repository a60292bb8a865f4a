"""Several curves in one file are told apart, however they are laid out, and never pooled."""

import io
import zipfile

import openpyxl
import pytest

from pmdft_core import ParameterError
from tests.core.tables.reading import contents, measured, values

X = (-0.1, 0.0, 0.1, 0.2)
CURVES = {0.1: [5.0, 4.0, 5.5, 6.0], 1.0: [9.0, 8.0, 9.5, 9.9]}
NAMES = "E (V),C (F/m2)"


def rows(ys, before=""):
    return "".join(f"{before}{x},{y}\n" for x, y in zip(X, ys, strict=True))


def beside(form):
    return "".join(form.format(x=x, a=a, b=b) + "\n" for x, a, b in zip(X, *CURVES.values(), strict=True))


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, content in sheets.items():
        sheet = book.create_sheet(title)
        for row in content:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


LAYOUTS = {
    "long": f"NaCl (mM),{NAMES}\n" + "".join(rows(ys, f"{1000 * c:g},") for c, ys in CURVES.items()),
    "long, interleaved": f"c (mol/L),{NAMES}\n" + beside("0.1,{x},{a}\n1,{x},{b}"),
    "long, in words": f"sample,{NAMES}\n" + "".join(rows(ys, f"{c:g} M KF,") for c, ys in CURVES.items()),
    "wide": "E (V),C (F/m2) 0.1 M,C (F/m2) 1 M\n" + beside("{x},{a},{b}"),
    "wide, with notes": "E,C,C\nV,F/m2,F/m2\n,100 mM,1 M\n" + beside("{x},{a},{b}"),
    "wide, with tabs": ("E,C,C\nV,F/m2,F/m2\n,0.1 M,1 M\n" + beside("{x},{a},{b}")).replace(",", "\t"),
    "long, without a unit": f"conc,{NAMES}\n" + beside("0.1,{x},{a}\n1,{x},{b}"),
    "side by side": "# capacitance in F/m2, potential in V\n0.1 M,,1 M,\nX,Y,X,Y\n" + beside("{x},{a},{x},{b}"),
    "blocks": "".join(f"# {c:g} mol/L\n{NAMES}\n{rows(ys)}\n" for c, ys in CURVES.items()),
    "blocks under one heading": f"{NAMES}\n" + "".join(f"# c = {c:g} M\n{rows(ys)}" for c, ys in CURVES.items()),
    "sheets": workbook(**{f"{c:g} M": [NAMES.split(","), *zip(X, ys, strict=True)] for c, ys in CURVES.items()}),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_set_has_its_own_concentration(layout):
    found = contents(LAYOUTS[layout])
    assert [each.concentration for each in found.sets] == list(CURVES)
    for concentration, ys in CURVES.items():
        assert values(LAYOUTS[layout], concentration=1.3 * concentration) == {"capacitance": ys}
        assert found.choice(found.nearest(concentration)) == ()


FIRST, SECOND = CURVES.values()


@pytest.mark.parametrize(
    "content",
    [
        f"# run 1\n{NAMES}\n{rows(FIRST)}# run 2\n{rows(SECOND)}",
        f"cycle number,{NAMES}\n{rows(FIRST, '1,')}{rows(SECOND, '2,')}",
        f"T (K),{NAMES}\n{rows(FIRST, '280,')}{rows(SECOND, '300,')}",
        f"electrode,{NAMES}\n{rows(FIRST, 'gold,')}{rows(SECOND, 'silver,')}",
        f"{NAMES}\n{rows(FIRST)}&\n{rows(SECOND)}",
        f"f (Hz),{NAMES}\n" + beside("20,{x},{a}\n80,{x},{b}"),
        "E (V),Cp (F/m2),Cs (F/m2)\n" + beside("{x},{b},{a}"),
    ],
)
def test_of_sets_without_a_concentration_the_first_is_assumed_and_any_can_be_chosen(content):
    assert (values(content), values(content, set=1)) == ({"capacitance": FIRST}, {"capacitance": SECOND})
    assert "holds 2 sets: assumed that set 1" in contents(content).choice(0)[0].text


@pytest.mark.parametrize(
    "content",
    [
        f"z (nm),Br (M)\n{rows(SECOND)}z (nm),K (M)\n{rows(FIRST)}",
        f"# anions\nz (nm),c (M)\n{rows(SECOND)}# cations\n{rows(FIRST)}",
        f"ion,z (nm),c (M)\n{rows(SECOND, 'Cl-,')}{rows(X, 'water,')}{rows(FIRST, 'Na+,')}",
        f"ion,z (nm),c (M)\n{rows(SECOND, 'Cl,')}{rows(FIRST, 'Na,')}",
        f"ion,z (nm),c (M)\n{rows(FIRST, 'NA,')}{rows(SECOND, 'CL,')}",
        "z (nm),Cl (M),z (nm),Na (M)\n" + beside("{x},{b},{x},{a}"),
        '@ xaxis label "z (nm)"\n@ yaxis label "c (M)"\n@ s0 legend "CL"\n@ s1 legend "NA"\n'
        + f"{rows(SECOND)}&\n{rows(FIRST)}".replace(",", " "),
    ],
)
def test_the_species_of_one_state_make_one_set(content):
    assert len(contents(content).sets) == 1
    assert values(content) == {"cations": FIRST, "anions": SECOND}


def test_curves_side_by_side_keep_their_own_x():
    content = "z (nm),Na (M),z (Å),Cl (M)\n1,5,30,7\n2,6,40,8\n3,4,50,9\n4,4,,\n"
    for choices in {}, {"columns": (0, 1, 3)}:
        assert measured(content, **choices).series["anions"][0] == pytest.approx([3, 4, 5])
    with pytest.raises(ParameterError, match="line 3, column 3"):
        measured(content.replace("40", "?"))


LAMMPS = (
    "# Chunk-averaged data for fix 1 and group Cl\n# Timestep Number-of-chunks Total-count\n"
    "# Chunk Coord1 Ncount density/number\n100 3 9.5\n 1 0.5 4 2\n 2 1.5 5.5 3\n 3 2.5 0 4\n"
    "200 3 9.5\n 1 0.5 4 6\n 2 1.5 5.5 7\n 3 2.5 0 8\n"
)


def test_of_a_runs_frames_the_last_is_assumed():
    assert values(LAMMPS, x_unit="nm", y_unit="M") == {"anions": [6, 7, 8]}
    assert "the last frame" in contents(LAMMPS).choice(1)[0].text
    with pytest.raises(ParameterError, match="“LAMMPS units”, is not defined in the file"):
        measured(LAMMPS)
    with pytest.raises(ParameterError, match="frame at line 8 ends after 2 of its 3 rows"):
        measured(LAMMPS.removesuffix(" 3 2.5 0 8\n"))


@pytest.mark.parametrize("count", [3, 5])
def test_each_frame_has_its_own_number_of_rows(count):
    frames = (f"{n}00 {n} 9.5\n" + "".join(f" {k} {k}.5 4 {k}.25\n" for k in range(1, n + 1)) for n in (4, count))
    content = LAMMPS[: LAMMPS.index("100 3")] + "".join(frames)
    assert len(values(content, x_unit="nm", y_unit="M")["anions"]) == count


def test_dl_polys_pairs_with_a_solvent_are_left_out():
    blocks = {"OW OW": 9, "Br- K+": 3, "K+ OW": 8, "Br- Br-": 0.5}
    content = "A title\n 4 3\n" + "".join(f"{atoms}\n 3.5 {g}\n 4.5 1\n 5.5 1\n" for atoms, g in blocks.items())
    assert values(content) == {"+-": [3, 1, 1], "--": [0.5, 1, 1]}
    assert measured(content).series["+-"][0] == pytest.approx([0.35, 0.45, 0.55])


def test_a_workbook_is_read_wherever_its_table_stands():
    table = [[], [None, "Run 3"], [None, "U", "C"], [None, 10, 1.234], [None, "20,5", 2], [None, 30, 3]]
    found = measured(workbook(notes=[["The potential is in mV, capacitance in F/m2"]], data=table))
    assert [each.tolist() for each in found.series["capacitance"]] == [
        pytest.approx([0.01, 0.0205, 0.03]),
        [1.234, 2, 3],
    ]


def zipped(name, content):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (LAYOUTS["sheets"][:-30], "damaged"),
        (zipped("content.xml", ""), "no .xlsx workbook"),
        (zipped("xl/workbook.xml", bytes(10**7)), "unpacks to over"),
        (workbook(only=[["E", "C"], ["=1+1", "=2+2"]]), r"2 formula.s. without a saved value.*A2, B2"),
        (f"c (M),{NAMES}\n" + "".join(f"{1.02**n:.4e},0.5,1.5\n" for n in range(2001)), "over 2,000 sets"),
    ],
    ids=range(5),
)
def test_a_file_that_cannot_be_opened_or_is_too_large_says_so(content, message):
    with pytest.raises(ParameterError, match=message):
        measured(content)
