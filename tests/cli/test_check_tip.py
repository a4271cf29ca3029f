import json

import pytest

from cfdpipe.cli.main import main


@pytest.mark.parametrize(
    ("keys", "radius", "added"),
    [
        ("shape: onion", 0.4, True),
        ("shape: onion\ntip_radius: 0.3", 0.3, False),
        ("shape: ellipsoid", None, None),
    ],
)
def test_check_names_the_tip_and_whether_it_was_added(tmp_path, capsys, keys, radius, added):
    file = tmp_path / "dome.yaml"
    file.write_text(f"{keys}\nspan: 20\nrise: 16\n")
    assert main(["check", str(file), "--json"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert (record.get("tip_radius"), record.get("tip_added")) == (pytest.approx(radius), added)
    assert main(["check", str(file)]) == 0
    assert ("0.4 m: a flat tip was added" in capsys.readouterr().out) == bool(added)
