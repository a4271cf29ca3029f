"""The numbers of the numerical methods. Each mesher and each procedure has its own.

When a change to the code moves a result, give the mesher or the procedure a number above all the
others, and say in FAULTS what was wrong before. A result records the highest number of those that
made it, so only the results of that mesher or procedure become outdated.
"""

MESHER_METHODS = {"structured": 3, "snappy": 5, "scene": 5, "unsteady_scene": 3}
PROCEDURE_METHODS = {"steady": 3, "unsteady": 3, "gusty": 4, "potential": 3}
"""An unsteady run of a body in gusts counts as `gusty`, and any other as `unsteady`."""
FAULTS = {
    2: "its wall cells were too thick, so the flow may separate early and give too little suction",
    4: "the wind could not slow down at the gusts' inlet, so its pressures are too strong",
    5: "its cells were coarser at tips, and a scene's other domes got no results of their own",
}
"""What was wrong with a result, by the number of the method that cured it."""


def method_of(mesher: str, procedure: str | None = None) -> int:
    """Return today's number for a case, or for a mesh if no procedure is given."""
    return max(MESHER_METHODS[mesher], PROCEDURE_METHODS[procedure] if procedure else 0)


def method_change(then: int, now: int) -> str:
    """Return a clause that says how the method of a stored result differs from today's."""
    if then > now:
        return "it was made by a later method than this cfdpipe has"
    fault = FAULTS.get(now) if then > 1 else FAULTS[2]
    return "it was made by an earlier method" + (f", in which {fault}" if fault else "")
