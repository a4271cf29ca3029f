"""The surface of a dome that is given as an STL solid."""

import numpy as np
import trimesh
from scipy.spatial import KDTree

from cfdpipe.arrays import Floats
from cfdpipe.loads.structure.model import Structure
from cfdpipe.loads.structure.patches import patch_grids
from cfdpipe.loads.structure.shell import Draped

CANDIDATES = 8
RIM_STEPS = 60


class SolidShell:
    def __init__(self, solid: trimesh.Trimesh) -> None:
        self.bounds: Floats = np.array(solid.bounds)
        size = float(solid.extents.max())
        in_air = solid.triangles[:, :, 2].max(axis=1) > self.bounds[0, 2] + 1e-4 * size
        in_air &= solid.area_faces > 1e-12 * size**2
        self._area = float(solid.area_faces[in_air].sum())
        # Among small triangles, the nearest one is among those with the nearest centres.
        vertices, faces, parents = trimesh.remesh.subdivide_to_size(
            solid.vertices, solid.faces[in_air], size / 20, return_index=True
        )
        self._triangles = solid.triangles[in_air][parents]
        self._normals = solid.face_normals[in_air][parents]
        self._tree = KDTree(vertices[faces].mean(axis=1))

    def nearest(self, points: Floats) -> tuple[Floats, Floats]:
        found, normals = np.empty_like(points), np.empty_like(points)
        least = np.full(len(points), np.inf)
        for faces in self._tree.query(points, k=CANDIDATES)[1].T:
            closest = trimesh.triangles.closest_point(self._triangles[faces], points)
            distances = np.linalg.norm(closest - points, axis=1)
            better = distances < least
            least[better], found[better] = distances[better], closest[better]
            normals[better] = self._normals[faces[better]]
        return found, normals

    def drape(self, structure: Structure, points: Floats, tolerance: float) -> Draped:
        """Move each grid point to the nearest of the surface, or of its rim on the ground."""
        ground = self.bounds[0, 2]
        footed = np.zeros(len(points))
        footed[structure.rim] = points[structure.rim, 2] < ground + tolerance
        grids = patch_grids(structure.panels, np.column_stack([points, footed]))
        flat = grids.reshape(-1, 4)
        moved, _ = self.nearest(flat[:, :3].copy())
        at_foot = flat[:, 3] > 1 - 1e-9
        if at_foot.any():
            foot = moved[at_foot]
            for _ in range(RIM_STEPS):
                foot[:, 2] = ground
                foot, _ = self.nearest(foot)
            moved[at_foot] = foot
        return Draped(moved.reshape(*grids.shape[:3], 3), False, self._area)
