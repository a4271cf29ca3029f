"""Write solids as STEP files in metres. The same solid gives the same bytes."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from cfdpipe.arrays import Floats, Ints
from cfdpipe.errors import ToolError
from cfdpipe.geometry.kernel.session import load_gmsh, set_options

_MILLIMETRE, _METRE = "SI_UNIT(.MILLI.,.METRE.)", "SI_UNIT($,.METRE.)"
_HEADER = """ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('A dome as one solid, in metres'),'2;1');
FILE_NAME('dome','1970-01-01T00:00:00',(''),(''),'cfdpipe','cfdpipe','');
FILE_SCHEMA(('AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }'));
ENDSEC;
DATA;"""
_FACETED_START = f"""{_HEADER}
#1=APPLICATION_CONTEXT('automotive design');
#2=APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,#1);
#3=PRODUCT_CONTEXT('',#1,'mechanical');
#4=PRODUCT('dome','dome','',(#3));
#5=PRODUCT_DEFINITION_FORMATION('','',#4);
#6=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
#7=PRODUCT_DEFINITION('design','',#5,#6);
#8=PRODUCT_DEFINITION_SHAPE('','',#7);
#9=(LENGTH_UNIT()NAMED_UNIT(*){_METRE});
#10=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));
#11=(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT());
#12=UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(1.E-07),#9,'distance_accuracy_value','');
#13=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((#12))
GLOBAL_UNIT_ASSIGNED_CONTEXT((#9,#10,#11))REPRESENTATION_CONTEXT('',''));
#14=SHAPE_DEFINITION_REPRESENTATION(#8,#15);
#15=FACETED_BREP_SHAPE_REPRESENTATION('dome',(#16),#13);
#16=FACETED_BREP('dome',#17);
"""
_SHELL = 17
_ENTITIES_PER_FACET = 7


def write_model(file: Path) -> None:
    """Write gmsh's current model, whose lengths are metres. OpenCASCADE prints as it does so."""
    gmsh = load_gmsh()
    gmsh.model.occ.synchronize()
    set_options({"Geometry.OCCTargetUnit": "MM"})
    gmsh.write(str(file))
    # gmsh cannot be relied on to state any unit but the millimetre, so the label is put right.
    text = _HEADER + file.read_text(encoding="latin-1").partition("\nDATA;")[2]
    if _MILLIMETRE not in text:
        raise ToolError("gmsh wrote a STEP file in an unknown unit")
    file.write_text(text.replace(_MILLIMETRE, _METRE), encoding="latin-1")


def write_faceted(points: Floats, faces: Ints, file: Path) -> None:
    """Write a closed, outward-facing surface. OpenCASCADE takes 2 s for 1,000 such faces."""
    with file.open("w", encoding="ascii") as stream:
        stream.write(_FACETED_START)
        stream.writelines(_facet_entities(points, faces))
        stream.write("ENDSEC;\nEND-ISO-10303-21;\n")


def _facet_entities(points: Floats, faces: Ints) -> Iterator[str]:
    first_point = _SHELL + 1
    numbers = first_point + len(points) + _ENTITIES_PER_FACET * np.arange(len(faces))
    listed = ",\n".join(f"#{n}" for n in numbers)
    yield f"#{_SHELL}=CLOSED_SHELL('',({listed}));\n"
    for number, point in enumerate(points, start=first_point):
        yield f"#{number}=CARTESIAN_POINT('',{_reals(point)});\n"
    sides = points[faces[:, 1:]] - points[faces[:, :1]]
    along, normals = sides[:, 0], np.cross(sides[:, 0], sides[:, 1])
    # A triangle squeezed into a line lies in any plane through that line.
    flat = ~normals.any(axis=1)
    normals[flat] = np.cross(along[flat], np.eye(3)[np.abs(along[flat]).argmin(axis=1)])
    along, normals = (v / np.linalg.norm(v, axis=1, keepdims=True) for v in (along, normals))
    for n, (a, b, c), normal, x in zip(numbers, faces + first_point, normals, along, strict=True):
        yield (
            f"#{n}=FACE_SURFACE('',(#{n + 1}),#{n + 3},.T.);\n"
            f"#{n + 1}=FACE_OUTER_BOUND('',#{n + 2},.T.);\n"
            f"#{n + 2}=POLY_LOOP('',(#{a},#{b},#{c}));\n"
            f"#{n + 3}=PLANE('',#{n + 4});\n"
            f"#{n + 4}=AXIS2_PLACEMENT_3D('',#{a},#{n + 5},#{n + 6});\n"
            f"#{n + 5}=DIRECTION('',{_reals(normal)});\n"
            f"#{n + 6}=DIRECTION('',{_reals(x)});\n"
        )


def _reals(vector: Floats) -> str:
    return "({:#.12G},{:#.12G},{:#.12G})".format(*vector.tolist())
