"""What a design code says about the wind: a site's keys, its rules, and their result."""

from abc import abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from cfdpipe.codes.velocity.averaging import LONGEST, speed_ratio
from cfdpipe.codes.velocity.speeds import MappedSpeeds, Speed
from cfdpipe.codes.velocity.terms import Terms
from cfdpipe.errors import InputError
from cfdpipe.files.yaml.model import Model, Positive

Reduction = Annotated[float, Field(ge=0.5, le=1)]


class Hill(Model):
    shape: Literal["ridge", "escarpment", "hill"]
    height: Positive
    half_length: Positive  # from the crest upwind to half the height
    distance: float  # from the crest to the site, positive downwind

    @model_validator(mode="after")
    def _check_slope(self) -> Self:
        if self.height > self.half_length / 2:
            raise InputError(
                "the codes' rules for a hill steeper than height = half_length / 2 are left out",
                "Work out the factor from the code and give it as topography.",
            )
        return self


class SiteKeys(Model):
    """What the rules read. `Site` checks it against the list of codes."""

    code: str
    speed: Speed  # m/s at 10 m in open country
    terrain: str
    averaging_time: Annotated[float, Field(gt=0, le=LONGEST)] | None = None
    air_density: Annotated[float, Field(ge=0.5, le=2)] | None = None
    topography: Annotated[float, Field(ge=1, le=4)] | None = None
    hill: Hill | None = None
    importance: Annotated[float, Field(ge=0.5, le=2)] | None = None
    direction: Reduction | None = None
    season: Reduction | None = None
    shielding: Annotated[float, Field(ge=0.7, le=1)] | None = None
    return_period: Annotated[float, Field(ge=5, le=10_000)] | None = None  # years
    speed_10_years: Speed | None = None
    region: str | None = None
    elevation: Annotated[float, Field(ge=-500, le=6000)] | None = None  # m above sea level

    @property
    @abstractmethod
    def rules(self) -> "WindRules": ...

    @property
    def conversion(self) -> float:
        """From the averaging time of `speed` to the code's own."""
        own = self.rules.averaging_time
        return speed_ratio(self.averaging_time or own, own)

    @property
    def basic_speed(self) -> float:
        return self.speed * self.conversion


@dataclass(frozen=True)
class Internal:
    """Internal pressure coefficients by enclosure, each as (lowest, highest)."""

    coefficients: Mapping[str, tuple[float, float]]
    gust_factor: float


@dataclass(frozen=True)
class VelocityPressure:
    """Net design pressure = q (gust_factor Cp - internal.gust_factor Cpi).

    `q` already holds importance, direction, topography and return period. A `gust_factor` or
    `internal` of None could not be checked against a source and must come from the user.
    """

    code: str
    edition: str
    height: float
    q: float  # Pa
    kind: Literal["mean", "peak"]  # whether q includes gusts
    averaging_time: float  # s, of the code's basic speed
    factors: Mapping[str, float]
    gust_factor: float | None  # for a rigid structure
    internal: Internal | None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    """Those of the notes that say that q may be too low, or the speed mistaken."""

    @classmethod
    def at(cls, site: SiteKeys, height: float, **found: Any) -> "VelocityPressure":
        """The `warnings` join the `notes`."""
        rules = site.rules
        found["notes"] = (*found.get("warnings", ()), *found.get("notes", ()))
        return cls(site.code, rules.edition, height, averaging_time=rules.averaging_time, **found)


@dataclass(frozen=True, kw_only=True)
class WindRules:
    """One edition of a code, as far as velocity pressure goes."""

    edition: str
    averaging_time: float
    """Of its basic speed, in seconds."""
    highest: Mapping[str, float]
    """Each of its terrains, with the greatest height covered there, in metres."""
    options: tuple[str, ...]
    """The keys of a site that it takes, beyond those that every code does."""
    pressure: Callable[[SiteKeys, float], VelocityPressure]
    mapped: MappedSpeeds
    terms: Terms
    """For the calculation sheet."""
    check: Callable[[SiteKeys], None] | None = None
    """Raises InputError for a site that breaks a rule of this code alone."""
    regions: tuple[str, ...] = ()
    with_return_period: str | None = None
    """The key that tells how fast extremes grow, and has no use without `return_period`."""
    net_gust: bool = False
    """Whether its gust factor multiplies the net coefficient, inside and outside alike."""
    building_direction: float | None = None
    """The default direction factor of a building, which need not be a dome's."""
    shielded_height: float = 0.0
    """No part of a structure that is higher than this is shielded."""
    turbulence: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    """By terrain, the constants of a tower's dynamic factor that change between editions."""
