"""The default target, through real Snakemake, gmsh and OpenFOAM."""

import json
import os
import signal
import time
from contextlib import suppress

import numpy as np
import psutil
import pytest

from cfdpipe.foam.programs.install import release
from cfdpipe.pressure.result import read_result
from cfdpipe.reference.tables import reference_table
from cfdpipe.validation.hemisphere import MAHER_EXTREMES
from tests.browser import PHONE, scrolls_sideways

pytestmark = pytest.mark.xdist_group("main job")
CONFIG = "grid: coarse\nsolver: {checkpoint_interval: 20}\n"
RUN = ("cfdpipe", "run")
TEXT = "<script>$(touch hacked){x}</script>"
DOMES = {
    "St Paul's": f"shape: spherical\nspan: 2\nrise: 1\ndescription: '{TEXT}'\n",
    "cone": "shape: profile\npoints: ../cone.csv\n",
}


@pytest.fixture(scope="module")
def study(make_study):
    """Killed while meshing, interrupted and killed while solving, then left to finish."""
    study = make_study(CONFIG, DOMES)
    study.write("cone.csv", "r,z\n1,0\n0,0.3\n")

    def wrote(pattern):
        return lambda process: any((study.folder / "results").glob(pattern))

    def solves(process):
        with suppress(psutil.Error):
            family = psutil.Process(process.pid).children(recursive=True)
            return any(each.name() == release().solver for each in family)

    study.stopped = {}
    for is_due, program, number in [
        (wrote("logs/mesh/*/*.log"), ("snakemake",), None),
        (solves, RUN, signal.SIGINT),
        (solves, RUN, signal.SIGKILL),
        (wrote("cases/*/*/*/running/40/U"), ("snakemake",), None),
    ]:
        with study.start(program=program) as process:
            deadline = time.monotonic() + 300
            while not is_due(process) and time.monotonic() < deadline:
                assert process.poll() is None, process.stdout.read()
                time.sleep(0.05)
            if number:
                study.stopped[number] = stop(process, number)
            else:
                os.killpg(process.pid, signal.SIGKILL)
    study.output = study.run()
    return study


def stop(process, number):
    """The signal goes to cfdpipe alone, which is harder on it than a terminal's Ctrl-C."""
    family = psutil.Process(process.pid).children(recursive=True)
    process.send_signal(number)
    output = process.communicate(timeout=120)[0]
    deadline = time.monotonic() + 30 * (number == signal.SIGKILL)  # which leaves it no time to wait
    while (living := list(filter(is_alive, family))) and time.monotonic() < deadline:
        time.sleep(0.05)
    return process.returncode, output, len(family), living


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


def test_a_kill_of_cfdpipe_alone_leaves_nothing_running(study):
    code, _, children, living = study.stopped[signal.SIGKILL]
    assert (code, living) == (-signal.SIGKILL, []) and children >= 3


def test_an_interrupt_ends_every_child_without_a_fuss(study):
    code, output, children, living = study.stopped[signal.SIGINT]
    assert (code, living) == (130, []) and children >= 3
    assert "again to resume" in output and "failed" not in output and "Traceback" not in output


def test_running_one_dome_gives_its_figures_and_keeps_the_others_in_the_report(study):
    half = study.folder / "geometries/half.yaml"
    half.write_text("shape: onion\n")
    try:
        output = study.run("cone", "--json", "--config", "wind.speed=20", program=RUN)
    finally:
        half.unlink()
    cases = json.loads(output)["cases"]
    assert [(case["dome"], case["model"]) for case in cases] == [
        ("cone", "kEpsilon"),
        ("cone", "kOmegaSST"),
    ]
    assert (
        cases[1]["B"] == read_result(study.folder / "results/cases/cone/kOmegaSST/coarse").summary.B
    )
    page = study.read("results/report.html")
    assert "$(touch hacked)" in page and "half cannot be run: geometries/half.yaml: span" in page


@pytest.mark.parametrize("model", ["kEpsilon", "kOmegaSST"])
def test_the_hemisphere_has_the_published_pressures(study, model):
    result = read_result(study.folder / "results/cases/St Paul's" / model / "coarse")
    assert result.status == "converged"
    extremes = result.meridian.max(), result.meridian.min()
    assert extremes == pytest.approx(MAHER_EXTREMES, abs=0.15)
    assert 75 <= result.meridian.argmin() <= 95
    iso = reference_table("hemisphere_meridians")
    assert np.abs(result.meridian[30:121:15] - iso["iso"][2:9]).max() < 0.5
    low, high = {"kEpsilon": (30, 100), "kOmegaSST": (0.1, 1)}[model]
    assert low < result.summary.y_plus["median"] < high


def test_every_dome_gets_its_solid(study):
    for dome, surface in (("St Paul's", "SPHERICAL_SURFACE"), ("cone", "CONICAL_SURFACE")):
        assert surface in study.read(f"results/geometry/{dome}/dome.step")
        assert (study.folder / "results/geometry" / dome / "dome.stl").stat().st_size > 10_000


def test_each_job_leaves_its_time_and_memory(study):
    case = "cone/kOmegaSST/coarse"
    usage = dict(
        zip(*map(str.split, study.read(f"results/logs/solve/{case}.tsv").splitlines()), strict=True)
    )
    assert float(usage["max_rss"]) > 20 and float(usage["cpu_time"]) > 0 and float(usage["s"]) > 0


def test_a_killed_solve_resumes(study):
    assert "resuming from iteration" in study.output


def test_the_report_holds_every_dome_and_users_text_as_text(study):
    page = study.read("results/report.html")
    assert "Read cone.csv: r from &#39;r&#39; in m, z from &#39;z&#39; in m." in page
    assert page.count("data:image/png") >= 16
    assert page.count(">over</th>") == 2 * len(DOMES)  # a table for each model
    assert "&lt;script&gt;$(touch hacked){x}" in page
    assert "curves for hemispheres are not included" in page
    assert page.count("data:image/svg+xml;base64,PHN2Zy") >= 2
    assert not list(study.folder.rglob("hacked"))


def test_the_report_opens_with_the_domes_in_3d_and_fits_a_phone(study, open_page):
    with open_page(study.folder / "results/report.html") as page:
        page.wait_for_function("document.querySelectorAll('.drawn').length >= 2")
        assert page.locator(".stage").first.bounding_box()["y"] < 500
        text = page.inner_text("body")
        assert TEXT in text and "not design values" in text and "Iterations" not in text
        for dome in DOMES:
            summary = json.loads(study.read(f"results/cases/{dome}/kOmegaSST/coarse/summary.json"))
            crown = summary["extremes"]["crown"]
            assert f"{crown['min']:+z.2f} to {crown['max']:+z.2f}" in text
        page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
        assert "Iterations" in page.inner_text("body")
        page.set_viewport_size({"width": PHONE[0], "height": PHONE[1]})
        assert not scrolls_sideways(page)


def test_a_second_run_does_nothing(study):
    study.run("results/report.html")  # the last run's report named a dome that is gone
    assert "half cannot be run" not in study.read("results/report.html")
    assert "Nothing to be done" in study.run()


def test_a_setting_reruns_only_what_depends_on_it(study):
    assert study.pending("--config", "wind={speed: 30}") == (4, 4)
    assert study.pending("--config", "solver={tolerance: 0.005}") == (0, 4)
    assert study.pending("--config", "solver={time_limit: 9000}") == (0, 0)


@pytest.mark.parametrize(
    ("file", "old", "new", "jobs"),
    [
        ("cone.csv", "0.3", "0.4", (2, 2)),
        ("geometries/St Paul's.yaml", "rise: 1", "rise: 0.9", (2, 2)),
        ("geometries/St Paul's.yaml", "rise: 1", "Rise: 1.0  # the same", (0, 0)),
        ("templates/openfoam/0/omega", "{% from", "// edited\n{% from", (0, 2)),
    ],
)
def test_an_edit_reruns_only_what_depends_on_it(study, file, old, new, jobs):
    text, times = study.read(file), (study.folder / file).stat()
    try:
        study.write(file, text.replace(old, new))
        assert study.pending() == jobs
    finally:
        study.write(file, text)
        os.utime(study.folder / file, ns=(times.st_atime_ns, times.st_mtime_ns))


def test_a_mistake_stops_the_run_with_one_message(make_study):
    study = make_study("", {"dome": "shape: spherical\nspan: 2\nrize: 1\n"})
    output = study.run(code=2)
    assert "dome.yaml" in output and "rise" in output
    assert "Traceback" not in output and not (study.folder / "results").exists()


def test_a_failed_dome_is_named_and_the_others_are_kept(make_study):
    domes = {
        "good": "shape: spherical\nspan: 2\nrise: 0.3\n",
        "bad": "shape: spherical\nspan: 2\nrise: 0.3\nwind: {viscosity: 0.00002}\n",
    }
    study = make_study("grid: draft\nmodels: [kEpsilon]\n", domes)
    name = "templates/openfoam/constant/transportProperties"
    study.write(
        name,
        study.read(name).replace(
            "Newtonian", "{{ 'Treacle' if viscosity > 1.6e-5 else 'Newtonian' }}"
        ),
    )
    output = study.run(code=1)
    assert output.count("FAILED") == 1 and "Treacle" in output
    assert not any(noise in output for noise in ("--settings", "Exception", "Traceback"))
    page = study.read("results/report.html")
    assert "bad / kEpsilon / draft failed to solve" in page and "Treacle" in page
    assert "data:image/png" in page
    assert [file.parts[-4] for file in study.folder.rglob("summary.json")] == ["good"]

    output = study.run(code=1, program=RUN)
    assert output.count("failed to solve") == 1 and "Building DAG" not in output
    assert "Building DAG" in study.read("results/logs/snakemake.log")
    crown = read_result(study.folder / "results/cases/good/kEpsilon/draft").summary.B
    table = output.partition("over m²")[0]  # the extremes follow
    rows = {words[0]: words for line in table.splitlines() if (words := line.split())}
    assert rows["bad"][3:] == [*"-----", "failed"]
    assert (rows["good"][4], rows["good"][-1]) == (f"{crown:.2f}", "converged")
    assert output.endswith("Report: results/report.html\n")


def test_a_faulty_dome_blocks_only_the_default_target(make_study):
    study = make_study("", {"onion": "shape: onion\nspan: 2\nrise: 2\n", "a[b]": "", "half": ""})
    output = study.run("results/report.html", "onion", "--dry-run")
    assert "2023 paper" in output and "`cfdpipe run onion`" in output
    (study.folder / "geometries/half.yaml").unlink()
    refusal = study.run(code=2, program=RUN)
    assert refusal.count("\n") == 1 and "cannot be the name of a dome" in refusal
    assert not (study.folder / "results").exists()
