"""An onion with a round cap in place of its flat tip."""

import numpy as np
from pydantic import Field

from cfdpipe import Floats
from cfdpipe.geometry.shapes.onion import Onion


class CappedOnion(Onion):
    """An onion whose point is rounded off by a sphere that touches it."""

    name = "capped_onion"

    cap_radius: float = Field(gt=0, description="The radius at which the cap begins, in m.")

    def meridian(self, t: Floats) -> list[tuple[Floats, Floats]]:
        dense = np.linspace(0, 1, 4001)
        end = np.interp(-self.cap_radius, -super().meridian(dense)[1][0], dense)
        r, z = super().meridian(t * end)[1]
        slope = np.arctan2(z[-1] - z[-2], r[-2] - r[-1])
        angle, radius = slope * (1 - t), r[-1] / np.sin(slope)
        cap = radius * np.sin(angle), z[-1] + radius * (np.cos(angle) - np.cos(slope))
        stretch = self.rise / cap[1][-1]  # back to the height that the point had
        return [(r, z * stretch) for r, z in (super().meridian(t)[0], (r, z), cap)]
