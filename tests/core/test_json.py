import pytest

from pmdft import Electrolyte, Ion, ParameterError, presets

ION = '{"valency": 0, "diameter": 0.3, "concentration": 1}'


def test_an_electrolyte_comes_back_exactly():
    traces = [Ion(1, 0.1 + 0.2, 1 / 3), Ion(-1, 0.3, 1 / 3), Ion(0, 0.28, 1e-300), Ion(2, 2, 0)]
    for one in (Electrolyte(traces, permittivity=78.4), *(each.electrolyte for each in presets.values())):
        assert Electrolyte.from_json("\ufeff" + one.to_json()) == one
        assert Electrolyte.from_json(one.to_json()) == Electrolyte.from_json(one.to_json().encode("utf-8-sig")) == one


def test_it_can_be_written_by_hand():
    found = Electrolyte.from_json(f'{{"permittivity": 78.4, "ions": [{ION}]}}')
    assert found == Electrolyte([Ion(0, 0.3, 1)], permittivity=78.4)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("salt.json", "cannot be read: Expecting value: line 1 column 1"),
        (None, "cannot be read: .* must be str, bytes"),
        (b"\xff\xff\xff\xff", "cannot be read"),
        pytest.param("[" * 100_000, "cannot be read", id="deep"),
        ("[]", r"the electrolyte = \[\] must be a JSON object, with the keys ions, "),
        ('{"bjerrum_length": 1}', "the electrolyte lacks the key 'ions'"),
        ('{"ions": [ION], "bjerrum": 1}', "unknown key 'bjerrum': the allowed keys are ions, bjerrum_length"),
        ('{"ions": [ION], "permittivity": 78, "permittivity": 2}', "'permittivity' is given more than once"),
        ('{"ions": [ION], "permittivity": 78, "bjerrum_length": 2}', "give exactly one of"),
        ('{"ions": [ION], "bjerrum_length": "1"}', "bjerrum_length = '1' is not a number"),
        ('{"ions": [ION], "bjerrum_length": true}', "bjerrum_length = True is not a number"),
        ('{"ions": [ION], "bjerrum_length": NaN}', "bjerrum_length = nan nm is out of range"),
        ('{"ions": [ION], "bjerrum_length": 1, "temperature": null}', "temperature = None is not a number"),
        ('{"ions": ION, "bjerrum_length": 1}', "ions = .* must be a list"),
        ('{"ions": [], "bjerrum_length": 1}', "must hold 1 to 6"),
        ('{"ions": [ION, [1, 0.3, 1]], "bjerrum_length": 1}', "ion 2 = .* must be a JSON object"),
        ('{"ions": [{"valency": 1, "diameter": 0.3}], "bjerrum_length": 1}', "ion 1 lacks the key 'concentration'"),
    ],
)
def test_bad_text_is_refused_with_its_fault(text, message):
    with pytest.raises(ParameterError, match=message):
        Electrolyte.from_json(text.replace("ION", ION) if isinstance(text, str) else text)
