"""Columns that play no part in a wind profile do not keep it from opening."""

import pytest

from cfdpipe.errors import InputError
from cfdpipe.files.tables.wind_table import read_wind_table


def read(folder, text):
    (folder / "wind.csv").write_text(text)
    return {name: column.tolist() for name, column in read_wind_table(folder / "wind.csv").items()}


@pytest.mark.parametrize("name", ["Operator's note", "S", "direction std", "turbine", "variant"])
def test_a_column_that_is_not_the_speeds_turbulence_is_noted(tmp_path, caplog, name):
    assert read(tmp_path, f"z,U,{name}\n1,5,2\n9,6,3") == {"z": [1, 9], "U": [5, 6]}
    assert f"Not used: {name!r}" in caplog.text


@pytest.mark.parametrize(("name", "value"), [("u_rms (%)", "20"), ("k", "see log")])
def test_a_faulty_column_matters_only_without_an_intensity(tmp_path, caplog, name, value):
    assert read(tmp_path, f"z,U,Iu,{name}\n1,5,0.2,{value}")["intensity"] == [0.2]
    assert f"Not used: {name!r}" in caplog.text
    with pytest.raises(InputError, match="is not a"):
        read(tmp_path, f"z,U,{name}\n1,5,{value}")
