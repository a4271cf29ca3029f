from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cfdpipe.signals.spectra import spectrum
from cfdpipe.wind.gusts import Gusts, Section
from cfdpipe.wind.inflow import resolve_inflow
from cfdpipe.wind.spec import Wind
from cfdpipe.wind.turbulence import Turbulence

SECTION = Section(-130, 130, 100, (-10, 10), 1.2, 30)


def turbulence(**wind):
    return Turbulence(resolve_inflow(Wind(speed=25, z0=0.05, **wind), 20, 10, None))


@pytest.fixture(scope="module")
def gusts():
    return Gusts(turbulence(), SECTION, seed=0)


def at(gusts, points, times):
    return gusts.velocities(np.array(points), np.array(points), np.array(times))


def test_the_spectra_are_von_karmans():
    wanted = turbulence(length_scale=100)
    # EN 1991-1-4's intensity; an integral length is the spectrum's level at zero.
    assert wanted.sigmas / 25 == pytest.approx(np.array([1, 0.8, 0.5]) / np.log(201))
    assert wanted.variances(0, 1e4) == pytest.approx(wanted.sigmas**2, rel=0.005)
    slow, fast, faster = wanted.spectra(np.array([0, 100, 800]))
    assert slow[0] * 25 / (4 * wanted.sigmas[0] ** 2) == pytest.approx(100)
    assert fast / faster == pytest.approx([32] * 3, rel=0.001)  # Kolmogorov's -5/3
    assert fast / fast[0] == pytest.approx([1, 4 / 3, 4 / 3], rel=0.001)  # isotropy


def test_the_large_eddies_have_those_spectra(gusts):
    series = at(gusts, [[y, 10.0] for y in (-8, 0, 8)], 0.1 * np.arange(6000))
    frequency, density = spectrum(series, 0.1)
    wanted = gusts.turbulence.spectra(frequency)
    for low, high in ((0.1, 0.4), (0.4, 1.0)):
        band = (frequency > low) & (frequency < high)
        ratios = density[band].mean(axis=1).sum(axis=0) / wanted[band].sum(axis=0)
        assert ratios == pytest.approx([1, 1, 1], abs=0.25)


def sigmas(gusts, z):
    points = [[y, height] for height in z for y in np.linspace(-10, 10, 5)]
    times = np.random.default_rng(0).uniform(0, 1e6, 2000)
    return np.sqrt((at(gusts, points, times) ** 2).reshape(2000, len(z), 5, 3).mean(axis=(0, 2)))


def test_without_losses_the_waves_hold_the_winds_whole_variance(monkeypatch):
    for loss in ("LARGE_LOSS", "SMALL_LOSS"):
        monkeypatch.setattr(f"cfdpipe.wind.gusts.{loss}", (0, 0))
    gusts, z = Gusts(turbulence(), SECTION, seed=0), np.array([0.5, 3, 7, 10, 20])
    found, wanted = sigmas(gusts, z), np.outer(gusts.turbulence.sigma_u(z), [1, 0.8, 0.5])
    assert found[:, 0] == pytest.approx(wanted[:, 0], rel=0.07)
    assert found[2:] == pytest.approx(wanted[2:], rel=0.1)


def test_gusts_that_have_further_to_go_are_sent_stronger(gusts):
    near = Gusts(turbulence(), replace(SECTION, fetch=3), seed=0)
    assert (sigmas(gusts, [10.0]) > sigmas(near, [10.0])).all()


@settings(max_examples=6)
@given(st.integers(0, 1000), st.floats(10, 500), st.floats(0.3, 1), st.floats(0.3, 1))
def test_any_gusts_keep_to_the_walls_and_conserve_mass(seed, length, lateral, vertical):
    wanted = turbulence(length_scale=length, lateral_ratio=lateral, vertical_ratio=vertical)
    gusts, time = Gusts(wanted, SECTION, seed), np.array([3.0])
    y = np.sinh(np.linspace(-1, 1, 12) * np.arcsinh(130))
    low, high = (np.column_stack([edge, np.full(11, z)]) for edge, z in ((y[:-1], 4), (y[1:], 7)))
    along = gusts.velocities(low, high, time)[0, :, 0]
    assert np.abs(along).max() > 0.01 and along @ np.diff(y) == pytest.approx(0, abs=1e-8)
    left, right, top = at(gusts, [[-130, 9.0], [130, 9], [3, 100]], time)[0]
    assert (left[1], right[1], top[2]) == pytest.approx((0, 0, 0), abs=1e-9)
    gusts.gains = lambda z: np.tile([1.1, 1.4], (len(z), 1))  # their change with height adds some
    # The wind carries them, so d/dx is -d/dt over its speed.
    step, times, points = 1e-4, np.arange(20.0), [[3, 10], [3 + 1e-4, 10], [3, 10 + 1e-4]]
    now, later = at(gusts, points, times), at(gusts, points, times + step / 25)
    terms = now[:, 0] - np.column_stack([later[:, 0, 0], now[:, 1, 1], now[:, 2, 2]])
    terms[:, 0] *= -1
    assert terms.sum(axis=1).std() < 0.001 * terms.std()


def test_the_seed_alone_decides_the_gusts(gusts):
    same, other = (at(Gusts(turbulence(), SECTION, seed), [[0, 5.0]], [7.0]) for seed in (0, 1))
    assert at(gusts, [[0, 5.0]], [1.0, 7.0])[1] == pytest.approx(same[0])
    assert np.abs(other - same).max() > 0.1
