"""Mistakes in a loads file get one message, and nothing is written."""

import pytest

from cfdpipe.cli.main import main
from cfdpipe.errors import InputError
from tests.cli.lattice_study import CASE, make_run, make_study, summary_of

pytestmark = pytest.mark.usefixtures("fewer_cells")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"cp": "cfd"}, f"snakemake --cores all {CASE}/summary.json"),
        ({"cp": "russia"}, "cp: the Russian code table covers rise / span 0.5 only"),
        ({"dome": "none.yaml"}, "dome: there is no file"),
        ({"site": {"code": "aij", "speed": 30, "terrain": "I"}}, "gust_factor: aij has no"),
        ({"cp": ["table", "russia"]}, "0.5 only, not 0.25. Leave it out of the list."),
        ({"cp": ["table", "eurocode"]}, "cp[2]: 'eurocode' is not a choice"),
        ({"cp": "alone"}, "Write `cp: [cfd, alone]`"),
        ({"directions": ["NW"]}, "like `wind_from: [N, SW]`"),
        ({"wind_from": ["N"]}, "both set the wind"),
        ({"directions": None, "wind_from": ["NX"]}, "'NX' is not a point of the compass"),
        ({"structure": {"mesh": "../frame.inp", "force_unit": "psi"}}, "'psi' is not a choice"),
        ({"cuts": [14]}, "cuts: nothing lies above 14 m"),
        ({"cuts": ["3 psf"]}, "cuts[1]: '3 psf' is not a number, or one with a unit of length"),
        ({"cp": {"A": 0.4, "B": -1}}, "cp.C: this is missing"),
        ({"cp": [dict.fromkeys("ABC", -1)] * 2}, "given twice"),
        ({"site": {"code": "asce7-22", "q": 37}}, "Write its unit, like `37 psf`"),
        ({"site": {"code": "en1991", "q": 900, "speed": 25}}, "speed would have no effect"),
        ({"site": {"code": "en1991", "terrain": "II"}}, "site.speed: this is missing"),
        ({"openings": [{"theta": 0, "z": 20, "area": 1}]}, "openings[1]: z is 20 m, above"),
        ({"openings": [{"theta": 0, "z": 1, "area": 1}]}, "Add `drum: code`"),
        ({"openings": [{"theta": 0, "z": 9, "area": 900}]}, "that of a closed body"),
        ({"leakage": 0.001}, "no effect without openings"),
        ({"cladding": {"gcp": [0.9, 0.9]}}, "Give a suction its minus sign"),
        ({"project": {"client": ["a"]}}, "project.client"),
        ({"internal_pressure": "open"}, "or choose enclosed"),
        ({"structure": {"nodes": "n", "panels": "p", "find_panels": True}}, "needs bars"),
        ({"structure": {"nodes": "../nodes.csv"}}, "Give `nodes` and `panels`"),
    ],
)
def test_mistakes_get_one_message_and_no_output(tmp_path, capsys, keys, message):
    assert main(["loads", str(make_study(tmp_path, **keys))]) == 2
    error = capsys.readouterr().err
    assert message in error
    assert "lattice.yaml" in error
    assert not (tmp_path / "results").exists()


def test_a_run_of_another_dome_is_refused(tmp_path):
    file = make_study(tmp_path, cp="cfd")
    make_run(tmp_path)
    (tmp_path / "geometries/lattice.yaml").write_text("{shape: spherical, span: 40, rise: 12}")
    with pytest.raises(InputError, match="of another dome"):
        summary_of(file)
