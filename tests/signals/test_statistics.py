"""Against series whose statistics are known exactly."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

from cfdpipe.signals import record, spectra
from cfdpipe.signals.estimates import mean_and_rms, peaks, slow_gusts
from cfdpipe.signals.start_up import end_of_start_up
from cfdpipe.signals.tally import MOST_BLOCKS, Tally, joined


def tallied(series, size=50, window=1):
    tally = Tally(window)
    for start in range(0, len(series), size):
        tally.add(series[start : start + size])
    return tally


def red_noise(samples, channels, memory=0.9, seed=0):
    """Of variance 1."""
    white = np.random.default_rng(seed).normal(size=(samples + 200, channels))
    return lfilter([np.sqrt(1 - memory**2)], [1, -memory], white, axis=0)[200:]


@given(st.integers(1, 6), st.integers(1, 400), st.integers(1, 9))
def test_a_tally_of_any_length_is_exact_and_bounded(size, stretches, window):
    series = 1000 + red_noise(size * stretches, 2, seed=stretches)
    half = size * (stretches // 2)
    stored = {k: np.array(v) for k, v in tallied(series[:half], size, window).as_arrays().items()}
    tally = Tally.from_arrays(window, stored)
    for start in range(half, len(series), size):
        tally.add(series[start : start + size])
    whole = joined(tally.blocks)
    padded = np.append([series[0, 0]] * (window - 1), series[:, 0])
    smooth = np.convolve(padded, np.ones(window) / window, "valid")
    assert len(tally.blocks) <= MOST_BLOCKS and whole.count == len(series)
    assert whole.mean == pytest.approx(series.mean(axis=0), abs=1e-9)
    assert whole.variance == pytest.approx(series.var(axis=0), abs=1e-9)
    assert (whole.lowest[0], whole.highest[0]) == pytest.approx((smooth.min(), smooth.max()))


def test_the_standard_errors_are_the_scatter_between_records():
    mean, rms = mean_and_rms(tallied(red_noise(1000, 2000)).blocks)
    exact = np.sqrt((1 + 0.9) / (1 - 0.9) / 1000)
    assert np.sqrt(np.mean(mean.error**2)) == pytest.approx(exact, rel=0.1)
    assert np.sqrt(np.mean(rms.error**2)) == pytest.approx(rms.value.std(), rel=0.1)
    assert rms.value.mean() == pytest.approx(1, abs=0.02)


def von_karman(length):
    return lambda frequency: 4 * length / (1 + 70.8 * (frequency * length) ** 2) ** (5 / 6)


@pytest.mark.parametrize("length", [0.5, 2, 100 / 12, 25])
def test_in_slow_gusts_the_bars_cover_nine_records_in_ten(length):
    """Records of 100 span / U_ref. A 12 m dome in gusts 100 m long is among them."""
    noise = np.random.default_rng(0).normal(size=(2, 8193, 60))
    sizes = np.sqrt(von_karman(length)(np.fft.rfftfreq(16384, 0.5)))[:, None]
    series = np.fft.irfft(sizes * (noise[0] + 1j * noise[1]), axis=0)
    records = np.hstack([series[start : start + 200] for start in range(0, 16000, 800)])
    blocks = tallied(records / series.std(), 10).blocks
    mean, rms = mean_and_rms(blocks, slow_gusts(von_karman(length), 100))
    assert 0.9 < np.mean(np.abs(mean.value) < 2 * mean.error) < 0.98
    assert 0.9 < np.mean(np.abs(rms.value - 1) < 2 * rms.error) < 0.99
    assert rms.value.mean() == pytest.approx(1, abs=0.05)


def test_peaks_are_the_mean_extremes_of_a_longer_time():
    series = np.random.default_rng(1).gumbel(size=(1000, 2000))
    exact = np.log(6000) + np.euler_gamma
    _, highest = peaks(tallied(series).blocks, 100, 6000)
    lowest, _ = peaks(tallied(-series).blocks, 100, 6000)
    assert highest.value.mean() == pytest.approx(exact, rel=0.01)
    assert lowest.value == pytest.approx(-highest.value)
    assert np.sqrt(np.mean(highest.error**2)) == pytest.approx(highest.value.std(), rel=0.15)


def test_a_record_of_under_ten_epochs_gives_no_peaks():
    assert peaks(tallied(red_noise(950, 1)).blocks, 100, 6000) is None


def start_up(series):
    return end_of_start_up(tallied(series).blocks, slice(1), least=1)


@pytest.mark.parametrize("seed", range(5))
def test_a_start_up_is_dropped_once_it_has_sunk_into_the_noise(seed):
    time, noise = np.arange(1500)[:, None], 0.05 * red_noise(1500, 1, 0.5, seed)
    assert start_up(noise) <= 3
    # Its block means reach the noise's after ln(1 / 0.012) × 80 samples, or 7 blocks.
    assert 5 <= start_up(noise + np.exp(-time / 80)) <= 11
    growing = np.sin(time / 2) * np.minimum(1, np.exp((time - 400) / 60))
    assert 7 <= start_up(noise + growing) <= 11


def test_an_early_gust_is_kept_but_an_overshoot_in_uniform_wind_is_not():
    series = 0.05 * red_noise(1500, 1, 0.5)
    series[400:450] += 0.5
    blocks = tallied(series).blocks
    assert end_of_start_up(blocks, slice(1), 1, gusts=True) <= 2
    assert end_of_start_up(blocks, slice(1), 1) >= 9


def test_a_steady_drift_never_settles_and_a_flow_at_rest_does():
    time = np.arange(1500.0)[:, None]
    found = start_up(time / 500 + 0.01 * red_noise(1500, 1))
    assert found is None or found > 15
    assert start_up(0.3 + 1e-7 * time) == 1


def test_a_spectrum_holds_the_variance_and_scatters_as_stated():
    frequency, density = spectra.spectrum(red_noise(1000, 500, memory=0), 0.1)
    assert density[:-1].mean() == pytest.approx(2 * 0.1, rel=0.02)
    assert frequency[-1] == 5
    assert density[2:-2].std() / 0.2 == pytest.approx(spectra.RELATIVE_ERROR, rel=0.03)


@given(st.floats(0.14, 0.6), st.integers(0, 99))
def test_a_shedding_frequency_is_found_within_its_error(strouhal, seed):
    series = np.sin(2 * np.pi * strouhal * 0.1 * np.arange(1000) + seed)
    peak = spectra.distinct_peak(series + 0.3 * red_noise(1000, 1, seed=seed)[:, 0], 0.1)
    assert abs(peak.frequency - strouhal) < 3 * peak.error < 0.015


def test_broad_noise_has_no_shedding_frequency():
    assert not any(spectra.distinct_peak(series, 0.1) for series in red_noise(1000, 50).T)


def test_a_record_keeps_its_latest_samples_only(tmp_path, monkeypatch):
    monkeypatch.setattr(record, "MOST_VALUES", 300)
    series, kept = red_noise(500, 3), record.Record(tmp_path)
    for start in range(0, 500, 50):
        kept.add(start, series[start : start + 50])
    first, packed = kept.read(500)
    assert first == 400 and len(list(tmp_path.iterdir())) == 2
    assert packed * record.RESOLUTION == pytest.approx(series[400:], abs=record.RESOLUTION / 2)
