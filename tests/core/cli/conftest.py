import json
import shlex

import pytest

from pmdft_core.cli import main


@pytest.fixture
def pmdft(capsys, tmp_path, monkeypatch):
    """Runs a command line in an empty folder. Gives its JSON or, where a status is expected, its one complaint."""
    monkeypatch.chdir(tmp_path)

    def run(line, status=0):
        found = main(shlex.split(line))
        out, err = capsys.readouterr()
        assert found == status, err
        if not status:
            return json.loads(out, parse_constant=pytest.fail)
        assert (out, err.count("\n")) == ("", 1)
        return err

    return run
