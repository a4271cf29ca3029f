"""What snappyHexMesh is to make of a scene, and how many cells that takes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cfdpipe.geometry.scene.bodies import Body
from cfdpipe.mesh.background import Background
from cfdpipe.meshers.snappy.wall_layers import layer_count

WITH_DETAILS = 2
"""A dome with finer cells at its details has about this many times the cells round it."""


@dataclass(frozen=True)
class Stack:
    """The wall layers that a dome is to get. `depth` is that of all together, in m."""

    count: int
    growth: float
    depth: float


@dataclass(frozen=True, eq=False)
class Layout:
    bodies: Sequence[Body]
    direction: float
    background: Background
    refinement: float
    first_cell: float
    """The wall cell's height on this grid, in m."""
    half: bool
    """Whether only the side y > 0 is meshed."""
    detailed: Sequence[str]
    """The domes whose fine cells reach further, and in a steady run are halved at details."""

    @property
    def is_steady(self) -> bool:
        return self.background.wake is None

    def near(self, body: str) -> float:
        """Return how far from a body its surface's cells reach, in m."""
        return self.background.sizes[body].cell * (1 if body in self.detailed else 0.5)

    def stack(self, dome: str = "dome") -> Stack:
        """Return a dome's wall layers. They are a surface cell deep, as deeper ones get dropped."""
        growth = self.background.grading.layer_growth ** (1 / self.refinement)
        depth = self.background.sizes[dome].cell / self.refinement / 4
        count = layer_count(self.first_cell, depth, growth)
        if count <= 3:  # so few could not fill just any depth and still grow evenly
            depth = self.first_cell * (growth**count - 1) / (growth - 1)
        return Stack(count, growth, depth)

    @property
    def cells(self) -> int:
        """An estimate of the finished mesh's cells."""
        sizes, wake, layers = self.background.sizes, self.background.wake, self.stack().count
        refined = sum(
            (9 + layers if body.is_dome else 5)
            * (WITH_DETAILS if self.is_steady and body.name in self.detailed else 1)
            * body.area
            / (sizes[body.name].surface_cell / self.refinement) ** 2
            for body in self.bodies
        )
        if wake is not None:
            refined += 7 * np.ptp(wake, axis=0).prod() * (self.refinement / sizes["dome"].cell) ** 3
        return round(self.background.cells + refined / (1 + self.half))
