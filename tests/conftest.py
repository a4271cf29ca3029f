import gc
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import settings

from cfdpipe.pressure.result import Result
from cfdpipe.records.summary import Summary
from tests.pressure.stored import hemisphere, made_up_summary, revolved

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """What the tests import stays to the end, so the garbage collector need never search it."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.enable()


@pytest.fixture(scope="session", autouse=True)
def offline(tmp_path_factory):
    """No test, and no process that it starts, downloads anything or reads the user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("CFDPIPE_OFFLINE", "1")
        patch.setenv("CFDPIPE_CACHE", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("OMPI_MCA_mpi_yield_when_idle", "1")  # ranks share cores with other tests
        yield


@pytest.fixture(scope="module")
def open_page():
    """`with open_page(file, viewport) as page:`, which fails on errors and on network use."""
    from tests import browser

    with browser.chromium() as chromium:
        yield partial(browser.opened, chromium)


class MadeUpResult(Result):
    """A result without files, for the code that draws conclusions from results."""

    surface = SimpleNamespace(
        centres=np.linspace([0.005, 0, 0], [0.995, 0, 0], 100), areas=np.ones(100)
    )

    @property
    def meridian(self):
        return -self.summary.B * np.cos(np.radians(2 * np.arange(181.0)))

    @property
    def skin(self):
        skin = revolved(hemisphere(4), 16)
        return skin, self.cp_at(skin.centres)

    def cp_at(self, points):
        return self.summary.field(points)


@pytest.fixture
def made_up_result():
    def make(name="dome", model="kEpsilon", field=lambda points: 0 * points[:, 0], **figures):
        made = {"name": name, "model": model} | figures.pop("provenance", {})
        summary = made_up_summary(made, field=field, **figures)
        return MadeUpResult(Path(name, model), Summary(**summary))

    return make
