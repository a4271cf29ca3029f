import os
import signal
import time

import numpy as np
import pytest

from cfdpipe.errors import ToolError
from cfdpipe.geometry.kernel.session import in_child, in_session, load_gmsh
from cfdpipe.meshers.structured.farfield import fill_far_field


def test_a_child_is_silent(capfd):
    assert in_child(os.write, 1, b"chatter") == 7
    assert capfd.readouterr() == ("", "")


def test_a_child_that_hangs_or_crashes_gives_one_message():
    with pytest.raises(ToolError, match="did not finish within 1 s"):
        in_child(time.sleep, 60, seconds=1)
    with pytest.raises(ToolError, match=r"gmsh crashed \(Killed\)"):
        in_child(signal.raise_signal, signal.SIGKILL)


def test_a_failure_of_gmsh_is_told_and_ends_the_session():
    gmsh = load_gmsh()
    with pytest.raises(ToolError, match=r"gmsh failed .*7"):
        in_session(gmsh.model.occ.getMass, 3, 7)
    assert not gmsh.isInitialized()


def test_the_users_own_session_neither_suffers_nor_interferes():
    angles = np.linspace(np.pi / 2, 0, 5)
    rays = np.column_stack([np.cos(angles), np.sin(angles)])
    block = rays[:, None] * np.array([1, 1.1, 1.2])[:, None], 9 * rays, 6
    expected = fill_far_field(*block)
    gmsh = load_gmsh()
    gmsh.initialize(interruptible=False)
    try:
        gmsh.model.add("mine")
        box = gmsh.model.occ.addBox(0, 0, 0, 1, 2, 3)
        gmsh.option.setNumber("Mesh.ElementOrder", 2)
        assert np.array_equal(fill_far_field(*block), expected)
        assert gmsh.model.getCurrent() == "mine"
        assert gmsh.model.occ.getMass(3, box) == pytest.approx(6)
        assert gmsh.option.getNumber("Mesh.ElementOrder") == 2
    finally:
        gmsh.finalize()
