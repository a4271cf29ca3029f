import pytest


@pytest.fixture
def fewer_cells(monkeypatch):
    monkeypatch.setattr("cfdpipe.loads.structure.patches.CELLS", 2000)
