"""A study with made-up atlases of its own, for the explorer to show."""

from cfdpipe.atlas.family import Family
from cfdpipe.atlas.store import OWN_ATLASES
from tests.atlas.made_up import made_up_atlas

HOSTILE = "</script><img src=x>"
LANTERN = """
import numpy as np
from cfdpipe import InputError, Shape

class Lantern(Shape):
    name = "lantern"
    neck: float  # in m
    lean: float

    def meridian(self, t):
        if self.lean > 0.35 and self.rise > 0.65 * self.span:
            raise InputError("it leans too far")
        knee = self.rise * (self.lean + 0.1 * self.drum_height / self.span)
        corners = np.array([(self.span / 2, 0), (self.neck, knee), (0, self.rise)])
        return [tuple(np.linspace(a, b, 3).T) for a, b in zip(corners, corners[1:])]
"""
OWN = {
    # A tunnel's model, with a length in m, a fixed terrain, and a drum that changes the roof.
    "lantern": (
        Family(
            dome={"shape": "lantern", "description": HOSTILE},
            vary={"rise": (0.4, 0.7), "neck": (0.03, 0.08), "lean": (0.2, 0.4)}
            | {"drum_height": (0, 0.35)},
            terrain=(0.02, 0.02),
        ),
        {"span": 0.3, "reynolds": 2e5, "grid": "coarse", "method": 2},
    ),
    HOSTILE: (
        Family(dome={"shape": "spherical", "drum_height": 0.25}, vary={"rise": (0.213, 0.37)}),
        {"span": 25, "reynolds": 5e7, "grid": "medium"},
    ),
    "tipped": (
        Family(dome={"shape": "conical", "rise": 0.8}, vary={"tip_radius": (0.005, 0.05)}),
        {"span": 25, "reynolds": 5e7, "grid": "medium"},
    ),
}


def write_study(folder):
    (folder / "shapes").mkdir()
    (folder / "shapes/lantern.py").write_text(LANTERN)
    for number, (name, (family, about)) in enumerate(OWN.items()):
        made_up_atlas(name, family, folder, **about).write(own_file(folder, number))
    return folder


def own_file(study, number):
    return study / OWN_ATLASES / f"{number}.npz"
