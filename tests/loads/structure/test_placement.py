from dataclasses import replace

import numpy as np
import pytest

from cfdpipe.errors import InputError
from cfdpipe.loads.structure.placement import Placement
from cfdpipe.loads.structure.shell import RevolvedShell


@pytest.fixture(scope="module")
def placed(outline_of, lattice):
    outline = outline_of(10, 4)
    structure = lattice(outline, sectors=7)

    def run(change, unit="m", offset=(0, 0, 0), up="z"):
        changed = replace(structure, points=change(structure.points))
        placement = Placement(RevolvedShell(outline), unit, np.array(offset), 0.4, up)
        return placement.placed(changed) - structure.points

    return run


def y_up(points):
    return points[:, [0, 2, 1]] * [1, 1, -1]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda p: p * 1000, r"surface\. Its unit seems to be mm: set `structure.unit: mm`.$"),
        (lambda p: p / 0.3048, "unit: ft"),
        (y_up, r"surface\. Its y axis points up: set `structure.up: y`.$"),
        (lambda p: p * [1, -1, -1], "-z axis"),
        (lambda p: p + [20, 20, -4], r"offset: \[-20.00, -20.00, 4.00\]"),
        (lambda p: y_up(p - [0, 0, 4]) * 1000, r"unit: mm.*up: y.*\[0.00, 4.00, 0.00\]"),
        (lambda p: p * [1.3, 1.3, 1], "measures .* and the dome 40 by 40 by 14 m"),
        (lambda p: p + 2 * (np.arange(len(p)) == 9)[:, None], "node 10 is .* 1 of 29 nodes"),
    ],
)
def test_a_structure_off_the_dome_is_refused_with_the_cause(placed, change, cause):
    with pytest.raises(InputError, match=cause):
        placed(change)


def test_the_remedies_work(placed):
    assert placed(lambda p: (p + [20, 20, -4]) * 1000, "mm", (-20, -20, 4)) == pytest.approx(0)
    assert placed(lambda p: y_up(p - [0, 0, 4]) * 1000, "mm", (0, 4, 0), "y") == pytest.approx(0)


def test_a_wrong_up_is_named(placed):
    with pytest.raises(InputError, match="set `structure.up: z`.$"):
        placed(lambda p: p, up="y")
