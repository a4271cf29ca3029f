"""The meshers, behind one interface. One entry in MESHERS adds another."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Protocol

from cfdpipe.foam.polymesh import write_polymesh
from cfdpipe.geometry.dome import Dome
from cfdpipe.geometry.exposure import Exposure
from cfdpipe.geometry.scene.symmetry import mirror_partners
from cfdpipe.mesh.background import Background
from cfdpipe.mesh.domain import Domain
from cfdpipe.mesh.first_cell import FirstCell, has_structured_grid
from cfdpipe.meshers.quality import MESH_TEMPLATES
from cfdpipe.meshers.snappy.layout import Layout
from cfdpipe.meshers.snappy.scene import (
    SNAPPY_TEMPLATES,
    STEADY_TEMPLATES,
    WAKE_TEMPLATE,
    scene_mesh,
)
from cfdpipe.meshers.structured.build import build_mesh
from cfdpipe.meshers.structured.formed import build_formed, sectors_solved

MEDIUM_CELLS = 70_000
UNSTEADY_CELLS = 3
"""An unsteady run of a low dome needs this many times the cells of a steady one."""
OTHER_CUTS = (1.03, 1.06)
"""snappyHexMesh now and then leaves one bad cell, by the chance of where a surface cuts it."""


@dataclass(frozen=True)
class MeshPlan:
    """All that a mesh depends on beside its dome, so that other changes of the wind keep it."""

    refinement: float
    """Cells along any line, relative to the medium grid."""
    wall_cell: float
    """The height of the cells on the dome on the medium grid, in m."""
    ground_cell: float
    """About the height of the cells' centres on open ground, in m."""
    direction: float = 0.0
    empty: bool = False
    """Fills the dome's place with cells too, to see the wind arrive."""
    unsteady: bool = False
    """Takes the whole domain, with finer cells in the near wake."""
    gusts: bool = False
    """Brings the inlet close, with even cells from it to the dome."""
    rough_ground: bool = False
    details: bool = True
    """Whether snappyHexMesh refines toward tips, eaves and tight curves."""
    long_approach: bool = False
    """Adds cells before a close inlet, out to the usual one, to test that it does no harm."""

    @property
    def first_cell(self) -> FirstCell:
        return FirstCell(self.wall_cell, self.ground_cell, self.rough_ground)

    def as_for_gusts(self, long_approach: bool) -> "MeshPlan":
        """Return a steady scene's plan with the domain of a run in gusts."""
        return replace(self, gusts=True, details=False, long_approach=long_approach)


class Mesher(Protocol):
    name: str
    """The mesher's key in MESHER_METHODS, and in mesh.json."""
    snaps: bool
    """Whether snappyHexMesh cuts its cells to the surface, which is slow and needs thick cells."""
    templates: tuple[str, ...]
    """The templates that this mesher's meshes depend on."""
    retries: tuple[float, ...]
    """Factors on the refinement, to try in turn if checkMesh refuses a mesh."""

    def suits(self, dome: Dome, plan: MeshPlan) -> bool: ...

    def cells(self, dome: Dome, plan: MeshPlan) -> int:
        """An estimate, to ask a cluster for memory and time by."""

    def write(self, dome: Dome, plan: MeshPlan, folder: Path, templates: Path) -> dict[str, Any]:
        """Write constant/polyMesh in the wind's frame, and return figures for mesh.json."""


class Structured:
    """Hexahedra round an outline and its plan; for a steady run, on half the domain if it can."""

    name, snaps = "structured", False
    templates: tuple[str, ...] = MESH_TEMPLATES
    retries: tuple[float, ...] = (0.95, 0.9)
    """Larger cells are less sheared in the wedge under an overhang."""

    def suits(self, dome: Dome, plan: MeshPlan) -> bool:
        return has_structured_grid(dome) and not (dome.form and plan.empty)

    def cells(self, dome: Dome, plan: MeshPlan) -> int:
        factor = UNSTEADY_CELLS + dome.height / dome.span / 2.5 if plan.unsteady else 1
        if dome.form:
            factor = sectors_solved(dome.whole_form, plan.direction, plan.first_cell)
        return round(factor * MEDIUM_CELLS * plan.refinement**3)

    def write(self, dome: Dome, plan: MeshPlan, folder: Path, templates: Path) -> dict[str, Any]:
        domain, extent = _domain(Exposure.of(dome, plan.direction), dome)
        sizes = domain, plan.first_cell, plan.refinement
        if dome.form:
            mesh = build_formed(dome.whole_form, *sizes, plan.direction)
        else:
            mesh = build_mesh(dome.whole_outline, *sizes, plan.empty, plan.unsteady)
        write_polymesh(mesh, folder)
        return extent


class SnappyScene:
    """snappyHexMesh round a dome with its base and neighbours, on half the domain if it can."""

    name, snaps = "scene", True
    templates: tuple[str, ...] = (*SNAPPY_TEMPLATES, *STEADY_TEMPLATES)
    retries: tuple[float, ...] = OTHER_CUTS

    def suits(self, dome: Dome, plan: MeshPlan) -> bool:
        return bool(dome.scene)

    def cells(self, dome: Dome, plan: MeshPlan) -> int:
        return self._layout(dome, plan).cells

    def write(self, dome: Dome, plan: MeshPlan, folder: Path, templates: Path) -> dict[str, Any]:
        layout = self._layout(dome, plan)
        layers = scene_mesh(layout, folder, templates, plan.empty)
        return layers | {"blockage": layout.background.blockage, "domain": layout.background.extent}

    @staticmethod
    def _layout(dome: Dome, plan: MeshPlan) -> Layout:
        bodies, direction, refinement = dome.bodies, plan.direction, plan.refinement
        half = not plan.unsteady and mirror_partners(bodies, direction) is not None
        ground = 0 if plan.unsteady else plan.ground_cell  # eddies need the thin cells
        resolved = () if plan.unsteady else tuple(dome.resolved)
        kind = plan.unsteady, plan.gusts, ground, plan.empty, resolved
        scale = dome.shape.domain_scale
        background = Background.around(bodies, direction, refinement, half, scale, *kind)
        if plan.gusts and not plan.long_approach:
            background = background.from_gusty_inlet()
        detailed = ("dome", *resolved) if plan.details else ()
        first_cell = plan.wall_cell / refinement
        return Layout(bodies, direction, background, refinement, first_cell, half, detailed)


class Snappy(SnappyScene):
    """The scenes' mesher round a lone closed surface."""

    name = "snappy"

    def suits(self, dome: Dome, plan: MeshPlan) -> bool:
        return dome.solid is not None


class SnappyUnsteady(SnappyScene):
    """The scenes' mesher with a finer wake. The structured mesh has no flat inlet for gusts."""

    name = "unsteady_scene"
    templates: tuple[str, ...] = (*SNAPPY_TEMPLATES, WAKE_TEMPLATE)

    def suits(self, dome: Dome, plan: MeshPlan) -> bool:
        return plan.unsteady and (plan.gusts or plan.empty or dome.has_directions)


MESHERS: tuple[Mesher, ...] = (SnappyUnsteady(), SnappyScene(), Structured(), Snappy())


def mesher_for(dome: Dome, plan: MeshPlan) -> Mesher:
    """Return the first mesher that suits the dome."""
    return next(mesher for mesher in MESHERS if mesher.suits(dome, plan))


def domain_of(exposure: Exposure, dome: Dome) -> Domain:
    """Return the domain of a dome that stands alone."""
    height = dome.whole_outline.height if dome.meridian else dome.height
    return Domain.around(exposure.width, height, exposure.frontal_area, dome.shape.domain_scale)


def _domain(exposure: Exposure, dome: Dome) -> tuple[Domain, dict[str, Any]]:
    domain, area = domain_of(exposure, dome), exposure.frontal_area
    extent = vars(domain) | {"side": domain.side}
    return domain, {"blockage": domain.blockage(area), "domain": extent}
