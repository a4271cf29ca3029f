"""Draw the manual's sketch anew, after a change to the patches or the regions.

python scripts/manual_sketch.py
"""

from pathlib import Path

from cfdpipe.report.sketch import plan_view, side_view

DOCS = Path(__file__).resolve().parents[1] / "docs"

if __name__ == "__main__":
    (DOCS / "sketch-side.svg").write_text(side_view(), encoding="utf-8")
    (DOCS / "sketch-plan.svg").write_text(plan_view(), encoding="utf-8")
