import pytest

from pmdft_core.cli import main

SALT = ["--concentration", "1", "--bjerrum-length", "0.7", "--functional", "pb"]


@pytest.mark.parametrize("words", ["electrode --potential 0.1 --output", "sweep decay --output", "compare"])
def test_an_unknown_users_home_is_named(words, capsys):
    assert main([*words.split(), "~nobodyx/c", *SALT]) == 2
    assert "'~nobodyx/c' starts with the home folder of an unknown user" in capsys.readouterr().err
