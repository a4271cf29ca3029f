"""Write a dome's solid as STEP and STL, in metres."""

from pathlib import Path

from trimesh import Trimesh

from cfdpipe.files.output import replacing
from cfdpipe.geometry.dome import Dome
from cfdpipe.geometry.kernel.patched import patches_of, write_patches
from cfdpipe.geometry.kernel.revolved import ring_facets, write_outline
from cfdpipe.geometry.kernel.session import in_child, in_session
from cfdpipe.geometry.kernel.step_writer import write_faceted
from cfdpipe.geometry.solid import true_measures


def write_geometry(dome: Dome, step: Path, stl: Path) -> bool:
    """Returns whether the solid in `step` is made of facets."""
    faceted = False
    with replacing(step) as new_step, replacing(stl) as new_stl:
        if dome.outline is not None:
            in_child(write_outline, dome.whole_outline, new_step)
            surface = Trimesh(*in_session(ring_facets, dome.whole_outline), process=False)
        elif dome.form:
            in_child(write_patches, patches_of(dome.whole_form), new_step)
            surface = dome.whole_form.solid
        else:
            assert dome.solid is not None
            surface = dome.solid
            if faceted := not true_measures(surface, new_step):
                write_faceted(surface.vertices, surface.faces, new_step)
        surface.export(new_stl)
    return faceted
