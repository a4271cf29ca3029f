"""The explorer in a real browser, against `cfdpipe.estimate` of the YAML that it downloads."""

import math
import random
import re
from contextlib import chdir

import numpy as np
import pytest

import cfdpipe
from cfdpipe.api.domes import open_dome
from cfdpipe.atlas.store import shipped_atlases
from cfdpipe.cli.main import main
from cfdpipe.codes.cap import spherical_cap
from cfdpipe.codes.registry import DOME_RULES, label
from cfdpipe.errors import InputError, OutOfRangeError
from cfdpipe.records.summary import QUANTITIES
from tests.browser import PHONE, scrolls_sideways
from tests.report.explorer.against_python import (
    assert_same,
    assert_same_surface,
    assert_written,
    in_python,
)
from tests.report.explorer.controls import READ, SET, VISIT, choose, drawn, number_of
from tests.report.explorer.own_atlases import HOSTILE, OWN, own_file, write_study

pytestmark = pytest.mark.xdist_group("explorer")


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return write_study(tmp_path_factory.mktemp("study"))


@pytest.fixture(scope="module")
def page(study, open_page):
    """cfdpipe's families and the study's own. It is opened once, since WebGL is slow here."""
    with chdir(study):
        assert main(["explore"]) == 0
    with open_page(study / "explorer.html") as page:
        drawn(page)
        yield page


def test_it_opens_on_a_spherical_dome_in_open_country(page, study):
    assert (study / "explorer.html").stat().st_size < 8e6
    names = {atlas.about["name"] for atlas in shipped_atlases()} | set(OWN)
    assert set(page.locator("#family option").all_text_contents()) == names
    chosen = page.locator("option:checked").all_text_contents()
    assert chosen == ["spherical", "Open country (II)"]
    assert page.is_visible("#coefficients") and not page.is_visible("#refusal")
    assert page.locator("img").count() == 0


@pytest.mark.parametrize("name", ["spherical", "onion", HOSTILE, "tipped"])
def test_its_numbers_are_pythons(page, study, name):
    own = own_file(study, list(OWN).index(name)) if name in OWN else None
    draw = random.Random(1)
    choose(page, name)
    family = page.evaluate(
        "({keys: shown.family.sliders.map(s => s.key), z0: shown.family.terrain})"
    )
    settings = []
    for share in (lambda: 0, lambda: 1, *[draw.random] * 3):
        values = {f"key-{key}": share() for key in family["keys"]}
        values |= {"span": round(4 + 150 * share(), 1), "speed": round(10 + 40 * draw.random())}
        settings.append((values, family["z0"][0] ** (1 - (at := share())) * family["z0"][1] ** at))
    visit = f"""(settings) => settings.map(([values, terrain]) => {{
      ({SET})(values);
      ({SET})({{ z0: terrain * shown.dome.height }});
      return ({READ})(rules);
    }})"""
    for state in page.evaluate(visit, settings):
        assert_same(state, in_python(study, state, own))


def test_a_family_with_a_length_in_metres_keeps_its_span(page, study):
    keys = [f"key-{key}" for key in OWN["lantern"][0].vary]
    draw = random.Random(2)
    settings = [{"family": number_of(page, "lantern"), "speed": 10}, dict.fromkeys(keys, 0)]
    settings += [{key: 0.7 * draw.random() for key in keys}, dict.fromkeys(keys, 1)]
    *states, impossible = page.evaluate(VISIT, settings)
    for state in states:
        assert_same(state, in_python(study, state, own_file(study, 0)))
    told = " ".join(caution for state in states for caution in state["cautions"])
    for words in ("oscillating", "NOT converge", "falls to", "rises to", "H / 100", "coarse grid"):
        assert words in told
    assert "runs whose Cp" in told and "ideal points" in told
    assert page.is_disabled("#span") and page.is_disabled("#z0")
    assert impossible["refusal"] == ["This shape cannot be made: it leans too far."]


@pytest.mark.parametrize(
    "values", [{"z0": 1e-4}, {"z0": 1.0}, {"speed": 0.2}, {"metres-drum_height": 26}]
)
def test_outside_the_atlas_it_refuses_as_python_does(page, study, values):
    choose(page, "onion")
    state = choose(page, "spherical", **values)
    with pytest.raises(OutOfRangeError) as refusal:
        in_python(study, state)
    problem, remedy = state["refusal"]
    assert problem.lower() == f"{refusal.value.problem}.".lower()
    assert "cfdpipe run dome.yaml" in remedy
    assert not state["cells"] and not page.is_visible("#dome")
    assert page.is_enabled("#save-dome") and page.is_disabled("#save-surface")


def test_it_offers_no_yaml_that_python_would_refuse(page):
    for values in (
        {"span": ""},
        {"span": 1001},
        {"speed": 121},
        {"speed": -1},
        {"z0": 0},
        {"value-rise": ""},
        {"metres-drum_height": -1},
    ):
        state = choose(page, "spherical", **values)
        assert state["refusal"][0].startswith("Give a ") and not state["cells"]
        assert page.is_disabled("#save-dome")
    hemisphere = {"key-rise": (0.5 - 0.05) / (0.7 - 0.05), "key-drum_height": 0}
    assert "yaml" in choose(page, "spherical", **hemisphere, z0=2.49)
    with pytest.raises(InputError, match="buries") as refusal:
        cfdpipe.estimate({"shape": "spherical", "span": 25, "rise": 12.5, "wind": {"z0": 2.51}})
    state = choose(page, "spherical", **hemisphere, z0=2.51)
    assert [text.lower() for text in state["refusal"]] == [f"{refusal.value.problem}."]


def test_the_codes_are_those_that_cover_the_dome(page, study):
    choose(page, "spherical")
    shapes = [(0.1, 0.35), (0.27, 0.8), (0.5, 0), (0.6, 0.1)]
    settings = [{"key-rise": (rise - 0.05) / 0.65, "key-drum_height": h} for rise, h in shapes]
    for state in [*page.evaluate(VISIT, settings), choose(page, HOSTILE)]:
        (study / "dome.yaml").write_text(state["yaml"])
        cap, names = spherical_cap(open_dome(study / "dome.yaml").problem.dome.outline), []
        for rules, cases in zip(DOME_RULES.values(), state["codes"], strict=True):
            try:
                patterns = rules.patterns(cap)[: rules.drawn]
            except OutOfRangeError as error:
                assert error.problem in state["codeNotes"]
                continue
            for pattern, (_, alpha, cp) in zip(patterns, cases, strict=True):
                assert alpha == pytest.approx(pattern.alpha, abs=0.01)
                assert cp == pytest.approx(pattern.cp, abs=0.001)
                names.append(label(rules.title, pattern.case))
        assert state["key"][2:] == names
    onion = choose(page, "onion")
    assert "none gives onions" in onion["codeNotes"] and not onion["key"][2:]


def test_by_keyboard_it_downloads_a_dome_and_its_surface(page, study, tmp_path):
    before = choose(page, "onion")
    page.get_by_role("slider", name="Bulge").press("ArrowRight")
    page.get_by_label("Terrain").press("ArrowDown")
    page.get_by_role("slider", name="Span", exact=True).press("ArrowRight")
    names = {}
    for button, file in (("Dome (YAML)", "dome.yaml"), ("Surface (CSV)", "surface.csv")):
        with page.expect_download() as download:
            page.get_by_role("button", name=button).press("Enter")
        download.value.save_as(tmp_path / file)
        names[file] = download.value.suggested_filename
    found, earlier = cfdpipe.estimate(tmp_path / "dome.yaml"), in_python(study, before)
    made, status = found.summary["provenance"], found.summary["status"]
    assert made["values"]["bulge"] > earlier.summary["provenance"]["values"]["bulge"]
    assert (
        made["ground_roughness"] == 0.3
        and open_dome(tmp_path / "dome.yaml").problem.dome.span == 30
    )
    assert_same_surface((tmp_path / "surface.csv").read_text(), found)
    assert names["dome.yaml"] == "dome.yaml"
    assert (status in names["surface.csv"]) == (status != "converged")


def test_the_dome_shows_its_cp_on_hover_and_stays_turned(page, study):
    found = in_python(study, choose(page, "spherical"))
    drawn(page)
    page.locator("#dome").hover()
    box = page.locator("#dome").bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x + 2, y)
    text = page.wait_for_selector("#dome .hovertext").text_content()
    cell, *point = re.fullmatch(r"Cp (.+)x (.+), y (.+), z (.+) m", text).groups()
    point = [float(value.replace("−", "-")) for value in point]
    face = found.surface.iloc[((found.surface[["x", "y", "z"]] - point) ** 2).sum(axis=1).argmin()]
    assert face[["x", "y", "z"]].tolist() == pytest.approx(point, abs=0.006)
    assert_written(cell, face["cp"], face["cp_uncertainty"])

    def bearing():
        eye = page.evaluate("byId('dome')._fullLayout.scene._scene.getCamera().eye")
        return math.atan2(eye["y"], eye["x"])

    opening = bearing()
    page.mouse.down()
    # The camera lags behind the mouse on a busy machine, and stays where it is on release.
    for step in range(1, 40):
        page.mouse.move(x + min(20 * step, 160), y + step % 2)
        drawn(page)
        if abs(bearing() - opening) > 0.4:
            break
    page.mouse.up()
    page.get_by_role("slider", name="Drum / span").press("End")
    drawn(page)
    assert abs(bearing() - opening) > 0.2
    scene = page.evaluate("byId('dome').layout.scene")
    scales = [np.ptp(scene[f"{a}axis"]["range"]) / scene["aspectratio"][a] for a in "xyz"]
    assert scales == pytest.approx([scales[0]] * 3)


def test_another_shape_keeps_the_span_and_the_wind(page):
    def site():
        return [page.input_value(f"#{key}") for key in ("span", "z0", "speed")]

    choose(page, "spherical", span=60, speed=22, terrain=0.01)
    assert page.is_visible("#coefficients")
    page.select_option("#family", label="onion")
    assert site() == ["60", "0.01", "22"]
    assert "covers z0 / H" in page.inner_text("#refusal")
    page.select_option("#family", label="lantern")  # which fixes the span and the terrain
    page.select_option("#family", label="spherical")
    assert site() == ["60", "0.01", "22"]


@pytest.mark.parametrize(
    ("name", "sizes"),
    [
        ("spherical", {"Rise in m": 2.13, "Drum in m": 4.7}),
        ("onion", {"Rise in m": 31.7, "Drum in m": 0.9, "Bulge": 1.234}),
    ],
)
def test_every_size_can_be_typed(page, study, name, sizes):
    choose(page, name)
    for label_, value in (sizes | {"Span": 37}).items():  # the span last, which must not scale them
        page.get_by_role("spinbutton", name=label_, exact=True).fill(str(value))
    (state,) = page.evaluate(VISIT, [{}])
    found, dome = in_python(study, state), open_dome(study / "dome.yaml").problem.dome
    assert (dome.rise, dome.drum_height) == pytest.approx(list(sizes.values())[:2])
    for key in QUANTITIES:
        expected = found.summary[key], found.summary["uncertainty"][key]
        assert state["figures"][key] == pytest.approx(expected, abs=1e-3)
    for shown, own in zip(state["extremes"], found.summary["patch_extremes"], strict=True):
        for region, ends in own["extremes"].items():
            on_page = {end: value for end, (value, _) in shown["regions"][region].items()}
            assert on_page == pytest.approx(ends, abs=0.01)
    assert state["cautions"] == found.cautions
    assert ("before you design" in " ".join(state["cautions"])) == (name == "onion")
    assert ("read at rise / span 0.06" in state["codeNotes"]) == (name == "spherical")
    assert page.is_visible("#between-stops")


def test_the_address_keeps_the_settings(page):
    before = choose(page, "onion", **{"key-bulge": 1, "metres-rise": 41.3, "span": 33, "z0": 0.2})
    address = page.url
    page.reload()
    drawn(page)
    assert page.evaluate(VISIT, [{}]) == [before]
    page.get_by_role("slider", name="Bulge").press("Home")
    page.wait_for_url(re.compile("bulge=1&"))
    for old, new, refusal in [
        ("span=33", "span=wide", "Give a span"),
        ("shape=onion", "shape=<img src=x>", "lacks the shape <img src=x>"),
    ]:
        page.goto(address.replace(old, new))
        page.get_by_role("alert").get_by_text(refusal).wait_for()
        assert not page.is_visible("#coefficients") and page.locator("img").count() == 0


def test_it_fits_a_phone(page):
    page.set_viewport_size(dict(zip(("width", "height"), PHONE, strict=True)))
    for name in (HOSTILE, "onion"):
        choose(page, name)
        drawn(page)
        assert not scrolls_sideways(page)
        for plot in ("#dome canvas", "#meridian .main-svg"):
            assert 300 < page.locator(plot).first.bounding_box()["width"] <= PHONE[0]
    heights = page.locator("#meridian text").evaluate_all(
        "labels => labels.map(label => parseFloat(getComputedStyle(label).fontSize))"
    )
    assert heights and min(heights) >= 12


def test_on_a_phone_a_refusal_is_in_sight_of_every_box(page):
    page.set_viewport_size({"width": PHONE[0], "height": PHONE[1] // 2})  # above the keyboard
    for box, value in (("#metres-rise", "900"), ("#z0", "0.00001"), ("#speed", "200")):
        choose(page, "spherical", **{"key-rise": 0.5})
        page.locator(box).evaluate("box => box.scrollIntoView({block: 'end'})")
        place = page.locator(box).bounding_box()
        page.fill(box, value)
        refusal = page.locator("#refusal").bounding_box()
        assert 0 <= refusal["y"] < refusal["y"] + refusal["height"] <= place["y"]
        assert page.locator(box).bounding_box()["y"] == pytest.approx(place["y"], abs=25)


def test_only_a_tall_drum_is_told_of_tall_drums(page):
    for drum, is_told in ((0.1, False), (0.6, True)):
        choose(page, "spherical", **{"key-rise": 0.3, "key-drum_height": drum})
        assert page.locator("#tall-drum").is_visible() == is_told
