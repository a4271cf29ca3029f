"""Draw the pictures of docs/gallery.md, without solving: `python scripts/manual_gallery.py`."""

from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image

from cfdpipe.cli.main import main

ROOT = Path(__file__).resolve().parents[1]
EXAMPLES, GALLERY = ROOT / "examples", ROOT / "docs/gallery"
DOMES = {
    "lattice": ["lattice"],
    "tank": ["tank"],
    "timber": ["timber"],
    "persian": ["persian"],
    "shapes": ["lantern"],
    "plans": ["ribbed", "scallop", "oval"],
    "scenes": ["mosque", "tanks"],
}
WITHOUT_MESH = ("church",)
"""The mesh's section would miss the cupolas."""
SLENDER = {"tower": "tower-stepped.yaml", "chimney": "chimney.yaml"}
NEAR_PANELS = 0.62
"""The share of a preview's width that shows the dome. The rest shows the whole domain."""
WIDTH, COLOURS = 720, 48


def draw(*words: object) -> None:
    if code := main([str(word) for word in words]):
        raise SystemExit(code)


def save_small(picture: Path, name: str, share_of_width: float = 1) -> None:
    image = Image.open(picture).convert("RGB")
    image = image.crop((0, 0, round(share_of_width * image.width), image.height))
    image.thumbnail((WIDTH, WIDTH), Image.Resampling.LANCZOS)
    small = image.quantize(COLOURS, Image.Quantize.FASTOCTREE)
    small.save(GALLERY / f"{name}.png", optimize=True)


if __name__ == "__main__":
    GALLERY.mkdir(exist_ok=True)
    with TemporaryDirectory() as scratch:
        preview = Path(scratch, "preview.png")
        for example, names in DOMES.items():
            for name in names:
                dome = EXAMPLES / example / f"geometries/{name}.yaml"
                draw("preview", dome, "--grid", "draft", "--out", preview)
                save_small(preview, name, NEAR_PANELS)
        for name in WITHOUT_MESH:
            draw("preview", EXAMPLES / name / f"geometries/{name}.yaml", "--out", preview)
            save_small(preview, name, 0.655)
        for command, file in SLENDER.items():
            draw(command, EXAMPLES / "slender" / file, "--out", Path(scratch, command))
            (plot,) = Path(scratch, command).glob("*.png")
            save_small(plot, command)
