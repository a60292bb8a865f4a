"""The ten equal-diameter states of the paper's Table I: salt, voltage and the δ functional's reference charge."""

import csv
from pathlib import Path

from pmdft_core import Electrolyte

_REFERENCE = Path(__file__).parents[2] / "tests/core/reference/capacitor.csv"

STATES = {
    row["label"][1]: (
        Electrolyte.salt(float(row["concentration"]), float(row["bjerrum_length"])),
        float(row["voltage"]),
        float(row["sigma_left"]),
    )
    for row in csv.DictReader(_REFERENCE.read_text().splitlines())
    if len(row["label"]) == 2 and row["functional"] == "delta"
}
