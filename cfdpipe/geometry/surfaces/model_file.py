"""Open a model in any of the formats that we read, be it a dome or its surroundings."""

from dataclasses import dataclass
from pathlib import Path

from cfdpipe.arrays import Floats
from cfdpipe.errors import InputError
from cfdpipe.files.foreign import refuse_foreign
from cfdpipe.geometry.surfaces.cad.read import CadFile, is_cad, read_cad
from cfdpipe.geometry.surfaces.file_keys import METRES, unit_name
from cfdpipe.geometry.surfaces.surface_file import is_gltf, read_surface


@dataclass(frozen=True, eq=False)
class ModelFile:
    file: Path
    parts: list[Floats]
    """Corners as (triangle, corner, xyz), in metres if the format has a unit."""
    cad: CadFile | None
    has_unit: bool

    @property
    def unit(self) -> float | None:
        """What the file's numbers were taken as, in metres, or None if that is not known."""
        return self.cad.unit if self.cad else 1.0

    def factor(self, units: str | None) -> tuple[float, list[str]]:
        """What `units` scales the parts by, and what to tell of it."""
        stated = unit_name(self.unit)
        if units in (None, stated):
            return 1.0, []
        if not self.unit:
            raise InputError(
                "the file does not state one common unit for units to replace",
                "Remove units, and export the model again if its size is wrong.",
                file=self.file,
            )
        told = f"Took the lengths as {units}, though the file states {stated or 'another unit'}."
        return METRES[str(units)] / self.unit, [told] if self.has_unit else []


def read_model(file: Path, several: bool = False) -> ModelFile:
    """There is one part, unless a STEP or IGES file may hold `several` solids, and does."""
    refuse_foreign(file)
    if is_cad(file):
        cad, solids = read_cad(file, several)
        return ModelFile(file, solids, cad, has_unit=True)
    return ModelFile(file, [read_surface(file)], None, has_unit=is_gltf(file))
