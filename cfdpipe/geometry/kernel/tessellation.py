"""Cover the faces of gmsh's current model with triangles."""

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.geometry.kernel.session import load_gmsh, set_options

FACETS_PER_TURN = 144
"""On a hemisphere the facets are then smaller than snappyHexMesh's cells on the medium grid."""
FACET_SIZES = (1 / 150, 1 / 30)
"""The least and the most, in widths of the dome."""


def tessellate(
    width: float, largest: float = FACET_SIZES[1], tip: float = 0.0
) -> dict[int, Floats]:
    """Corners as (triangle, corner, xyz) under each face's tag. The model must be synchronised.

    The same model gives the same triangles. They need not face outward. `tip` is the radius of
    a tip or a finial, which needs smaller ones.
    """
    gmsh = load_gmsh()
    set_options(
        {
            "Mesh.MeshSizeFromCurvature": FACETS_PER_TURN,
            "Mesh.MeshSizeMin": min(FACET_SIZES[0] * width, tip / 4 or np.inf),
            "Mesh.MeshSizeMax": largest * width,
            "Mesh.MeshSizeExtendFromBoundary": 0,
            "Mesh.LcIntegrationPrecision": 1e-5,
        }
    )
    gmsh.model.mesh.generate(2)
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    points = np.zeros((tags.max() + 1, 3))
    points[tags] = coordinates.reshape(-1, 3)
    return {
        face: points[gmsh.model.mesh.getElementsByType(2, face)[1].reshape(-1, 3)]
        for _, face in gmsh.model.getEntities(2)
    }
