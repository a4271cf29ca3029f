import pytest

from cfdpipe.errors import InputError
from cfdpipe.files.foreign import refuse_foreign
from cfdpipe.files.tables.wind_table import read_wind_table
from cfdpipe.files.yaml.read import load_yaml

STEP = "ISO-10303-21;\nHEADER;\nFILE_SCHEMA (('{}'));\nENDSEC;\n"
TEXTS = {
    "a STAAD model": "* dome\nSTAAD SPACE\nUNIT METER KN\nJOINT COORDINATES\n1 0 0 0; 2 1 0 0;\n",
    "an ETABS model": '$ File dome.e2k\n\n$ PROGRAM INFORMATION\n  PROGRAM  "ETABS"\n',
    "a midas model": ";-----\n; dome\n\n*VERSION\n   9.1.0\n",
    "an IFC model": STEP.format("IFC4"),
    "a COLLADA model": '<?xml version="1.0"?>\n<COLLADA version="1.4.1">\n',
    "an EPW weather file": "LOCATION,Town,,,,0,1,2,0,5\nDESIGN CONDITIONS,0\n",
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("name", TEXTS)
def test_a_text_format_is_known_by_its_contents(tmp_path, name, encoding):
    file = tmp_path / "model.txt"
    file.write_text(TEXTS[name], encoding=encoding, newline="\r\n")
    with pytest.raises(InputError, match=f"model.txt: this is {name}, which cfdpipe does not"):
        refuse_foreign(file)


@pytest.mark.parametrize(
    ("file", "start", "said"),
    [
        ("dome.dxf", b"AC1032\0\0", "DWG drawing.*as DXF"),
        ("dome.SDB", b"\x01\0", r"SAP2000 database.*\.s2k"),
        ("dome.rvt", b"\xd0\xcf\x11\xe0\x03", "Revit.*STL, OBJ or STEP"),
        ("nodes.ods", b"PK\x03\x04", r"OpenDocument.*\.xlsx or CSV"),
    ],
)
def test_a_binary_format_is_known_by_its_start_or_its_name(tmp_path, file, start, said):
    (tmp_path / file).write_bytes(start + bytes(100))
    with pytest.raises(InputError, match=said):
        refuse_foreign(tmp_path / file)


@pytest.mark.parametrize("read", [read_wind_table, load_yaml])
def test_the_readers_of_tables_and_yaml_name_it(tmp_path, read):
    (tmp_path / "site.epw").write_text(TEXTS["an EPW weather file"])
    with pytest.raises(InputError, match="EPW weather file.*columns z and U"):
        read(tmp_path / "site.epw")


def test_our_own_formats_pass_under_any_name(tmp_path):
    texts = {
        "dome.step": STEP.format("AUTOMOTIVE_DESIGN"),
        "gusts.max": "z,U\n1,2\n",
        "nodes.std": "STAAD space frame\nid,x,y,z\n1,0,0,0\n",
        "taps.csv": "LOCATION,Cp\nA,0.5\n",
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    assert all(refuse_foreign(tmp_path / name) is None for name in [*texts, "missing.rvt", "."])
