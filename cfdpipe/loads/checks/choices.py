"""Choices in the loads file that take less than its code does."""

from collections.abc import Iterator

from cfdpipe.codes.velocity.record import VelocityPressure
from cfdpipe.loads.design import Design
from cfdpipe.uncertainty.caution import Caution, share_missing


def design_warnings(design: Design, velocity: VelocityPressure) -> Iterator[Caution]:
    if min(design.internal_pressure) > 0 or max(design.internal_pressure) < 0:
        finding = "The internal pressure has one sign only."
        yield Caution(finding, "Check the other too.", "internal pressure", "low")
    if (lack := (velocity.gust_factor or 0) - design.gust_factor) > 0:
        yield Caution(
            f"The gust factor is {design.gust_factor:g}, under the {velocity.gust_factor:g} that "
            f"{velocity.edition} gives a rigid structure.",
            "Leave out `gust_factor` to take that.",
            "gust factor",
            "low",
            share_missing(design.gust_factor, lack),
        )
