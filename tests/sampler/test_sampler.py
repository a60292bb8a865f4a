"""All tests that compile the sampler stand in this file, since compiling takes most of their time."""

from itertools import combinations, product

import numpy as np
import pytest

from pmdft_core.model.units import MOLAR, thermal_voltage
from pmdft_core.simulation import Simulation
from tools.sampler.__main__ import main
from tools.sampler.analysis import analyse
from tools.sampler.configuration import box_of, padded
from tools.sampler.energy import all_potentials, smooth_potential, total_energy
from tools.sampler.ewald import fitted_coefficients, smooth_part
from tools.sampler.run import Run
from tools.sampler.states import SAMPLED, SampledSystem
from tools.sampler.statistics import block_means, mean_and_error


def run_of(state, blocks):
    run = Run.start(state, seed=1)
    for _ in range(blocks):
        run.advance()
    return run


@pytest.mark.parametrize("slab", [False, True])
def test_the_fitted_potential_is_ewalds(slab):
    x, y, z = np.random.default_rng(1).uniform(-0.5, 0.5, (3, 400))
    z = 64 * z**3 if slab else z
    error = smooth_potential.py_func(x, y, z, fitted_coefficients(slab)) - smooth_part(x, y, z, slab)
    assert np.sqrt(np.mean(error**2)) < 4e-4
    assert np.abs(error).max() < 3e-3


@pytest.mark.parametrize(("gap", "heights", "madelung"), [(None, (0, 1), 1.747565), (2.0, (0,), 1.615543)])
def test_madelung_constants_of_rock_salt_and_of_one_of_its_planes(gap, heights, madelung):
    sites = list(product((0, 1), (0, 1), heights))
    cations, anions = ([site for site in sites if sum(site) % 2 == parity] for parity in (0, 1))
    ions = padded(np.stack([cations, anions], axis=1).reshape(-1, 3) / 2)
    box = box_of(SampledSystem("crystal", 1, 1, gap, width=4), len(sites))
    energy = total_energy(box, ions, all_potentials(box, ions))
    assert -energy / len(sites) / box.bjerrum_length == pytest.approx(madelung, rel=1e-3)


@pytest.mark.parametrize(("gap", "charge"), [(None, 0.0), (1.5, 0.02)])
def test_the_moves_sample_boltzmanns_distribution(gap, charge):
    """Four ions are few enough to weight uniformly random configurations instead."""
    state = SampledSystem("four", 2 / 1.7**3 / MOLAR, 1.0, gap, width=1.7, surface_charge=charge)
    box = box_of(state, 4)
    places = np.random.default_rng(1).random((4, 3, 400_000)) * np.array([1, 1, box.height])[:, None]
    energy = 2 * box.bjerrum_length * smooth_potential.py_func(0.0, 0.0, 0.0, box.coefficients)
    energy -= box.field * (np.array([1, -1, 1, -1]) @ places[:, 2])
    allowed = True
    for i, j in combinations(range(4), 2):
        apart = places[i] - places[j]
        apart -= np.rint(apart) * np.array([1, 1, box.period])[:, None]
        r = np.linalg.norm(apart, axis=0)
        allowed &= r > box.diameter
        energy += (-1) ** (i + j) * box.bjerrum_length * (1 / r + smooth_potential.py_func(*apart, box.coefficients))
    energy = energy[allowed]
    exact, exact_error = mean_and_error(block_means(energy * np.exp(-energy)) / block_means(np.exp(-energy)))

    run = Run(state, 1, places[..., allowed.argmax()].astype(np.float32), blocks=1000)  # past the matching
    for _ in range(200):
        run.advance()
    mean, error = mean_and_error(block_means(np.array(run.energy)))
    assert np.mean(run.accepted, axis=0).min() > 0.02
    assert abs(mean - exact) < 4 * np.hypot(error, exact_error) < 0.02 * abs(exact)


def test_nearly_uncharged_spheres_have_carnahan_and_starlings_pressure():
    state = SampledSystem("spheres", 10, 0.01, width=1.8)
    eta = state.electrolyte.packing_fraction
    simulation = analyse(run_of(state, 45))
    assert simulation.averages["osmotic_coefficient"][0] == pytest.approx(
        (1 + eta + eta**2 - eta**3) / (1 - eta) ** 3, rel=0.02
    )


def test_weak_coupling_gives_gouy_and_chapmans_voltage_at_the_wanted_concentration():
    state = SampledSystem("weak", 0.1, 0.1, 20, width=5, surface_charge=0.05, diameter=0.1)
    run = run_of(state, 58)
    simulation = analyse(run)
    concentration = simulation.averages["mid_gap_concentration"][0]
    field = 4 * np.pi * state.bjerrum_length * state.plate_charge
    kappa = np.sqrt(8 * np.pi * state.bjerrum_length * concentration * MOLAR)
    plate = 2 * np.arcsinh(field / 2 / kappa) + field * state.diameter / 2
    assert concentration == pytest.approx(0.1, abs=1 / (run.volume * MOLAR))  # one pair of ions
    assert simulation.averages["voltage"][0] == pytest.approx(2 * plate * thermal_voltage(293.41), rel=0.03)


def test_a_box_too_narrow_for_clusters_is_refused():
    with pytest.raises(ValueError, match=r"at least 1\.62 nm"):
        Run.start(SampledSystem("narrow", 1, 1, 4, width=1.5), seed=1)


@pytest.fixture
def sample(tmp_path, monkeypatch):
    monkeypatch.setitem(SAMPLED, "tiny", SampledSystem("tiny", 1, 0.7, 4, width=2, surface_charge=0.1))

    def sample(folder, *flags):
        main(["sample", "tiny", "--checkpoints", str(tmp_path / folder), "--output", str(tmp_path / folder), *flags])
        return tmp_path / folder / "tiny.csv"

    return sample


def test_the_recorded_command_repeats_an_interrupted_run(sample, capsys):
    assert not sample("resumed", "--seed", "7", "--sweeps", "3000").exists()
    assert "too short" in capsys.readouterr().out
    resumed = Simulation.read(sample("resumed", "--seed", "7", "--sweeps", "30000"), SAMPLED["tiny"])
    repeated = Simulation.read(sample("repeated", *resumed.provenance["command"].split()[5:]), SAMPLED["tiny"])
    assert repeated.averages == resumed.averages
    assert not resumed.equilibrated


def test_a_checkpoint_of_another_seed_is_refused(sample):
    sample("run", "--sweeps", "500")
    with pytest.raises(SystemExit, match="another state or seed"):
        sample("run", "--sweeps", "500", "--seed", "2")
