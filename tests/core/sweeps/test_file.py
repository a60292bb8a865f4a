"""Whatever happens to a sweep's file, no row is lost, and only this solver's whole rows are results."""

import shutil
from pathlib import Path

import pytest

from pmdft_core import ParameterError
from pmdft_core.sweeps import rows as row_writer
from pmdft_core.version import SOLVER
from tests.core.sweeps.inline import Inline, read, run

FIRST_FORM = Path(__file__).with_name("first_form.csv")
OF_FIRST_FORM = {"functional": ["pb", "delta"], "concentration": [2, 500], "bjerrum_length": 4.25, "voltage": 0.5}


def fill(file, executor=None, concentration=(1, 2, 3, 4)):
    return run("decay", executor, output=file, functional="pb", bjerrum_length=0.7, concentration=concentration)


def beside(file):
    return {each.name: each.read_bytes() for each in file.parent.glob("[!.]*") if each != file}


@pytest.fixture
def file(tmp_path):
    return tmp_path / "table.csv"


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    file = tmp_path_factory.mktemp("undisturbed") / "table.csv"
    fill(file)
    return file.read_bytes()


@pytest.mark.parametrize("name", ["table.csv", "folder/../table.csv"])
def test_a_second_sweep_is_refused_until_the_first_has_ended(file, whole, name):
    def second():
        with pytest.raises(OSError, match="another sweep is writing to this file"):
            fill(file.parent / name, concentration=5)

    fill(file, Inline(meanwhile=second))
    assert file.read_bytes() == whole
    fill(file, concentration=5)
    assert len(read(file)) == 5


@pytest.mark.parametrize(("start", "line_end"), [(b"", b"\n"), (b"\xef\xbb\xbf", b"\r\n")])
@pytest.mark.parametrize("concentration", [(1, 2, 3, 4), 5])
def test_a_whole_last_row_needs_no_newline(file, whole, start, line_end, concentration):
    file.write_bytes(start + line_end.join(whole.splitlines()))
    fill(file, executor := Inline(), concentration)
    assert executor.count == (concentration == 5)
    assert file.read_bytes().startswith(whole) and not beside(file)


def test_a_last_row_that_lacks_even_one_byte_is_solved_again(file, whole):
    for lacking in range(1, len(whole.splitlines()[-1])):
        file.write_bytes(whole[: -1 - lacking])
        fill(file, executor := Inline())
        assert (executor.count, file.read_bytes(), beside(file)) == (1, whole, {})


@pytest.mark.parametrize("end", [b"my note", b"\0" * 40])
def test_a_last_line_that_is_no_row_is_kept_in_a_copy(file, whole, end):
    file.write_bytes(whole + end)
    fill(file, Inline(interrupt_after=0))
    assert (file.read_bytes(), beside(file)) == (whole, {"table.old-1.csv": whole + end})


def test_rows_that_stand_twice_are_left_once(file, whole):
    file.write_bytes(whole + whole.partition(b"\n")[2])
    fill(file, Inline(interrupt_after=0))
    assert (file.read_bytes(), beside(file)) == (whole, {})


@pytest.mark.parametrize(
    "disturb",
    [
        Path.unlink,
        lambda file: file.rename(file.with_name("moved.csv")),
        lambda file: file.write_bytes(b""),
        lambda file: file.write_bytes(file.read_bytes()[:-100]),
        lambda file: file.write_bytes(file.read_bytes().replace(b"\n", b"\r\n").strip()),
    ],
    ids=["deleted", "moved", "emptied", "cut", "saved by an editor"],
)
def test_a_file_that_is_disturbed_during_the_sweep_ends_up_whole(file, whole, caplog, disturb):
    fill(file, Inline(meanwhile=lambda: disturb(file)))
    assert file.read_bytes() == whole
    (warning,) = caplog.messages
    assert "changed, moved or deleted during the sweep" in warning


def test_rows_that_arrive_with_a_replacement_stay(file):
    fill(other := file.with_name("other.csv"), concentration=9)
    fill(file, Inline(meanwhile=lambda: other.replace(file)))
    assert [float(row["concentration"]) for row in read(file)] == [9, 1, 2, 3, 4]


def test_something_else_in_the_files_place_is_left_alone_and_the_rows_are_rescued(file, whole):
    with pytest.raises(ParameterError, match=r"The rows so far are in .*table\.rescued-1\.csv"):
        fill(file, Inline(meanwhile=lambda: file.write_text("my notes\n")))
    fill(file.with_name("table.rescued-1.csv"), executor := Inline())
    assert (file.read_text(), beside(file), executor.count) == ("my notes\n", {"table.rescued-1.csv": whole}, 1)


def test_a_missing_folder_is_an_error(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"'\S*[^.]table\.csv'"):
        fill(tmp_path / "missing" / "table.csv")
    assert not list(tmp_path.iterdir())


def test_rows_of_another_solver_are_solved_again_and_kept_in_a_copy(file, whole, caplog):
    copies = {}
    for number in (1, 2):
        old = copies[f"table.old-{number}.csv"] = whole.replace(SOLVER.encode(), b"pmdft 0.%d" % number, 3)
        file.write_bytes(old)
        with pytest.raises(KeyboardInterrupt):
            fill(file, Inline(interrupt_after=1))
        rows = fill(file, executor := Inline())
        assert {row["solver"] for row in rows} == {SOLVER}
        assert (executor.count, file.read_bytes(), beside(file)) == (2, whole, copies)
        assert caplog.messages[-1].startswith("3 row(s)") and caplog.messages[-1].endswith(f"old-{number}.csv")


@pytest.mark.parametrize(("start", "line_end"), [(b"", b"\n"), (b"\xef\xbb\xbf", b"\r\n")])
def test_a_file_of_the_first_form_is_solved_again_and_kept_in_a_copy(file, start, line_end):
    file.write_bytes(old := start + line_end.join(FIRST_FORM.read_bytes().splitlines()) + line_end + b"mf,2.0,0.")
    rows = run("capacitor", executor := Inline(), output=file, **OF_FIRST_FORM)
    assert (executor.count, beside(file)) == (4, {"table.old-1.csv": old})
    assert [row["solver"] for row in rows] == [row["solver"] for row in read(file)] == [SOLVER] * 4
    assert run("capacitor", Inline(interrupt_after=0), output=file, **OF_FIRST_FORM) == rows


def test_another_solvers_rows_outside_the_grid_stay_with_every_cell(file, caplog):
    shutil.copy(FIRST_FORM, file)
    run("capacitor", output=file, **OF_FIRST_FORM | {"functional": "mf", "concentration": 500})
    assert read(file)[:4] == [row | {"solver": "unknown"} for row in read(FIRST_FORM)]
    (warning,) = caplog.messages
    assert "4 row(s) outside this grid by another solver ('unknown')" in warning


def test_a_last_row_of_the_first_form_may_lack_digits_so_only_the_copy_has_it(file):
    file.write_bytes(old := b"\n".join(FIRST_FORM.read_bytes().splitlines()[:2])[:-9])
    run("capacitor", output=file, **OF_FIRST_FORM | {"functional": "mf", "concentration": 500})
    assert ([row["functional"] for row in read(file)], beside(file)) == (["mf"], {"table.old-1.csv": old})


def test_a_worker_with_another_solver_is_refused(file, monkeypatch):
    with pytest.raises(ParameterError, match=r"a worker runs another solver \(pmdft 0.9\)"):
        fill(file, Inline(meanwhile=lambda: monkeypatch.setattr(row_writer, "SOLVER", "pmdft 0.9")))
    assert [row["solver"] for row in read(file)] == [SOLVER] * 2
