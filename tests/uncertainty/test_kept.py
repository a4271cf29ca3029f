import shutil

from cfdpipe.uncertainty.bars import error_bars, patch_extremes
from cfdpipe.uncertainty.kept import kept
from tests.pressure.stored import store


def test_figures_are_computed_once_until_the_coarser_run_changes(tmp_path):
    coarse, result = store(tmp_path / "coarse", 8), store(tmp_path / "medium", 12)
    calls = []

    def counted(result):
        calls.append(result)
        return [error_bars(result), patch_extremes(result)]

    first = kept(counted, result)
    assert first[0]["A"] > 0 and kept(counted, result) == first and len(calls) == 1
    (result.folder / ".counted.json").write_text("[")
    assert kept(counted, result) == first
    shutil.rmtree(coarse.folder)
    assert kept(counted, result)[0] is None
