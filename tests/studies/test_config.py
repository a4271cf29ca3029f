import pytest

from cfdpipe.errors import InputError
from cfdpipe.foam.controls import Solver
from cfdpipe.studies.cases import Cases
from cfdpipe.studies.config import read_config
from cfdpipe.studies.folder import StudyFolder
from scripts import config_reference


@pytest.fixture
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "geometries").mkdir()

    def make(config, overrides=None, **domes):
        (tmp_path / "config.yaml").write_text(config)
        for name, text in domes.items():
            (tmp_path / f"geometries/{name}.yaml").write_text(f"span: 2\nrise: 1\n{text}")
        return StudyFolder(read_config(tmp_path / "config.yaml", overrides or {}))

    return make


def test_a_domes_wind_wins_over_the_command_line_which_wins_over_the_file(study):
    folder = study(
        "Wind: {speed: 10, z0: 1e-2, viscosity: 2e-5}",
        {"wind": {"speed": "12", "z0": "0.02"}},
        a="shape: spherical\nwind: {z0: 0.03}",
    )
    wind = folder.problem("a").wind
    assert (wind.viscosity, wind.speed, wind.z0) == (2e-5, 12, 0.03)


def test_the_default_table_is_the_30_domes_of_2017(study):
    folder = study("")
    assert len({run.dome for run in folder.config.runs("table").values()}) == 30
    dome = folder.problem("table.r0.3.d0.2").dome
    assert (dome.rise / dome.span, dome.drum_height / dome.span) == pytest.approx((0.3, 0.2))


def test_the_scaled_hemisphere_keeps_its_reynolds_and_jensen_numbers(study):
    folder = study("wind: {z0: 0.01}")
    small, large = (folder.problem(f"verification.x{scale}") for scale in (1, 20))
    assert large.dome.span / large.wind.viscosity == pytest.approx(2 / small.wind.viscosity)
    assert large.dome.span / large.inflow.z0 == pytest.approx(200)


@pytest.mark.parametrize(("given", "allowed"), [(1000, 4000), (100_000, 100_000)])
def test_only_the_inlets_check_gets_more_iterations_and_never_too_many(study, given, allowed):
    cases = Cases(study(f"solver: {{max_iterations: {given}}}"))
    inlet, other = (
        cases.solver(cases.run(f"verification.{name}", "kOmegaSST", "coarse"))
        for name in ("inlet.drum.fed", "wall.tall")
    )
    assert Solver(**inlet.model_dump()).max_iterations == allowed
    assert other.max_iterations == given


@pytest.mark.parametrize(
    ("config", "cause"),
    [
        ("model: [kEpsilon]", "models"),
        ("models: [SST]", "kOmegaSST"),
        ("domes: [onoin]", "onion"),
        ("studies: {onion: {left_out: 9}}", "between"),
        ("sweeps: {'a/b': {dome: onion, vary: {rise: [1]}}}", "cannot be the name"),
        ("wind: {z0: 0.9}", "buries"),
    ],
)
def test_mistakes_are_named(study, config, cause):
    with pytest.raises(InputError, match=cause):
        folder = study(config, onion="shape: onion")
        [folder.problem(name).inflow for name in folder.domes]


def test_the_documented_keys_are_the_models_own():
    assert config_reference.PAGE.read_text(encoding="utf-8") == config_reference.page()
