"""The report of a solved dome in real browsers. It must stand alone, and fit on a phone."""

import json
import shutil
from contextlib import chdir
from pathlib import Path

import pytest

from cfdpipe.report.cells import format_rows
from cfdpipe.report.page import Notice, Table, write_page
from cfdpipe.report.scenes.bodies import body_rows
from cfdpipe.workflow.jobs import report as report_job
from tests.browser import PHONE, in_firefox
from tests.workflow.releases import unpack_study

pytestmark = pytest.mark.xdist_group("browser")
MODELS = ("kEpsilon", "kOmegaSST")
LAYOUT = """() => {
  for (const fold of document.querySelectorAll("details")) fold.open = true;
  const page = document.documentElement;
  const widths = (selector) => [...document.querySelectorAll(selector)].map(
    (each) => each.getBoundingClientRect().width / each.naturalWidth);
  return {
    width: innerWidth,
    cutOff: [page, ...document.querySelectorAll(".table, .row .picture")]
      .filter((each) => each.scrollWidth > each.clientWidth).map((each) => each.innerText),
    scales: widths(".picture img"),
    text: document.body.innerText,
  };
}"""


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    """A stored tank. A copy of its run stands in for a second model."""
    with chdir(unpack_study("0.2.0", tmp_path_factory.mktemp("tank"))):
        folders = [f"results/cases/tank/{model}/draft" for model in MODELS]
        shutil.copytree(*folders)
        part = {"folders": folders, "file": "geometries/tank.yaml", "is_drawn": False}
        part |= {"marks": [], "description": "", "envelopes": []}
        report_job.run([], print, {"tank": part}, {}, {}, [])
        return Path("results/report.html").absolute()


def assert_fits_a_phone(layout):
    assert layout["width"] == PHONE[0] and layout["cutOff"] == []
    # The smallest letters of a chart are 11 pixels high.
    assert len(layout["scales"]) > 8 and min(layout["scales"]) > 0.74


def test_the_report_stands_alone_and_fits_a_phone(report, open_page):
    with open_page(report, PHONE, has_touch=True, is_mobile=True) as page:
        layout = page.evaluate(LAYOUT)
        assert "grid: medium" in page.locator("code").all_inner_texts()
    assert_fits_a_phone(layout)
    text, case = layout["text"], report.with_name("cases") / "tank/kEpsilon/draft"
    z0 = json.loads((case / "summary.json").read_bytes())["provenance"]["ground_roughness"]
    series = json.loads((case / "fit.json").read_bytes())["series"]["formula"]
    for words in ("h = z / H", "Gholizadeh and Sadeghi", f"z0 = {z0:g} m", *series.splitlines()):
        assert words.strip() in text
    assert text.count("in the lee") == text.count("RMS off") == 1
    assert not any(words in text for words in ("`", "docs/", "save it as a file"))


def test_firefox_shows_the_same(report):
    layout = in_firefox(report, LAYOUT, PHONE)
    assert_fits_a_phone(layout)
    assert "Gholizadeh and Sadeghi" in layout["text"]


def test_a_wide_table_becomes_cards_and_text_stays_text(tmp_path, open_page):
    header = [f'<b>"column" {number}' for number in range(9)]
    blocks = [Table(header, [["-1.23 ± 0.04"] * 9]), Notice("Give `<b>` a ` sign.")]
    write_page(tmp_path / "page.html", "Title", blocks)
    with open_page(tmp_path / "page.html", PHONE) as page:
        assert page.evaluate(LAYOUT)["cutOff"] == []
        assert page.locator("td").last.get_attribute("data-label") == header[-1]
        assert page.inner_text(".notice") == "Give <b> a ` sign." and not page.locator("b").count()


def test_a_bodys_force_has_no_false_digits():
    rows = body_rows({"a": {"label": "hall", "force": [4.231, 1.347, 0]}})
    assert format_rows(rows) == [["hall", "4.23", "1.35", "0.00"]]
