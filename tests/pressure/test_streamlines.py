import numpy as np

from cfdpipe.pressure.streamlines import streamlines

X, Z = np.linspace(-4, 6, 220), np.linspace(0, 3, 110)
PLACES = X + 1j * Z[:, None]


def test_lines_follow_the_potential_flow_round_a_cylinder_and_stay_outside():
    velocity = np.where(abs(PLACES) < 1, np.nan, np.conj(1 - PLACES**-2))
    lines = [line @ [1, 1j] for line in streamlines(X, Z, velocity.real, velocity.imag)]
    assert len(lines) > 15
    for line in lines:
        assert np.ptp((line + 1 / line).imag) < 0.005  # the stream function
        assert abs(line).min() >= 1 and line[-1].real > line[0].real


def test_a_line_goes_round_an_eddy_once():
    velocity = 1j * (PLACES - 1.5j)
    lines = [line @ [1, 1j] - 1.5j for line in streamlines(X, Z, velocity.real, velocity.imag)]
    turns = [np.ptp(np.unwrap(np.angle(line))) / (2 * np.pi) for line in lines]
    assert 0.9 < max(turns) < 1.1


def test_still_air_has_none():
    assert streamlines(X, Z, 0 * PLACES.real, 0 * PLACES.real) == []
