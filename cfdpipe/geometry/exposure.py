"""A dome of any kind as the wind meets it, the wind along +x."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.geometry.dome import Dome
from cfdpipe.geometry.scene.bodies import turn

if TYPE_CHECKING:
    from trimesh import Trimesh


@dataclass(frozen=True, eq=False)
class Exposure:
    width: float
    height: float
    frontal_area: float
    section: Callable[[float], Floats]
    """The surface at an azimuth in degrees, as points (x, y, z) from the eave to the apex."""
    solid: "Trimesh | None" = None
    """A dome that is not round, turned to the wind, with its foot at z = 0."""
    foot: float = 0.0
    """The height of the roof that it stands on. `section` includes it, and `height` does not."""
    drum_radii: Floats | None = None
    """Windward and leeward, of a drum whose plan is not the dome's."""
    chamfer: float = 0.0

    def centre_line(self) -> Floats:
        """The section on y = 0 as points (x, z), from its foot over the top to its foot."""
        line = np.vstack([self.section(0), self.section(180)[::-1]])[:, [0, 2]]
        if self.drum_radii is not None:
            (front, back), z = self.drum_radii, line[0, 1] - self.chamfer
            line = np.vstack([[-front, z], line, [back, z]])
        return np.vstack([[line[0, 0], self.foot], line, [line[-1, 0], self.foot]])

    @classmethod
    def of(cls, dome: Dome, direction: float) -> "Exposure":
        lift = np.array([0, 0, dome.foot])
        if (line := dome.outline) is not None:
            stations = line.stations[line.eave :]
            return cls(
                line.width,
                dome.height,
                dome.whole_outline.frontal_area,
                lambda t: line.revolve(stations, np.array(t)) + lift,
                foot=dome.foot,
            )
        from cfdpipe.geometry.solid import frontal_area, section, turned

        assert dome.solid is not None
        solid, form = turned(dome.solid, direction), dome.form

        def cut(theta: float) -> Floats:
            if form is None:
                return section(solid, theta, dome.drum_height) + lift
            # From the form, since the facets hold any finial too.
            stations = np.union1d(form.outline.stations, form.stations)
            stations = stations[stations >= form.outline.eave_station * (1 - 1e-12)]
            points = form.points(stations, np.radians(180 - theta + direction))
            return turn(points, -direction) + lift

        width = form.width if form else float(solid.extents[:2].max())
        found = cls(width, dome.height, frontal_area(solid), cut, solid, dome.foot)
        if form and form.chamfer:
            shares = form.share(np.zeros(1), np.radians(direction + np.array([180, 0])))
            return replace(found, drum_radii=dome.span / 2 * shares, chamfer=form.chamfer)
        return found
