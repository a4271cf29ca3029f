"""Find OpenFOAM, write its cases and run it."""

from cfdpipe.foam.programs.pyfoam_log import relocate_pyfoam_log

relocate_pyfoam_log()
