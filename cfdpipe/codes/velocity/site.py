"""A site as a design code describes it."""

from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import (
    Field,
    ModelWrapValidatorHandler,
    PrivateAttr,
    ValidationInfo,
    field_validator,
    model_validator,
)

from cfdpipe.codes.registry import WIND_RULES
from cfdpipe.codes.velocity.averaging import ASNZS_GUST, LONGEST, SHORTEST, speed_ratio
from cfdpipe.codes.velocity.record import WindRules
from cfdpipe.codes.velocity.speeds import Speed, states_unit
from cfdpipe.errors import InputError
from cfdpipe.files.yaml.model import Model, Positive

if TYPE_CHECKING:
    Code = str
else:
    Code = Literal[*WIND_RULES]

AVERAGING_TIMES = {code: rules.averaging_time for code, rules in WIND_RULES.items()}
TERRAINS = {code: tuple(rules.highest) for code, rules in WIND_RULES.items()}
OPTIONS = {code: rules.options for code, rules in WIND_RULES.items()}
_EVERYWHERE = ("code", "speed", "terrain", "averaging_time", "air_density", "topography")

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


class Site(Model):
    """Options left out take the code's own default; one that the code lacks is refused."""

    code: Code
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
    _speed_with_unit: str = PrivateAttr("")

    @property
    def rules(self) -> WindRules:
        return WIND_RULES[self.code]

    @property
    def conversion(self) -> float:
        """From the averaging time of `speed` to the code's own."""
        own = AVERAGING_TIMES[self.code]
        return speed_ratio(self.averaging_time or own, own)

    @property
    def basic_speed(self) -> float:
        return self.speed * self.conversion

    @property
    def stated_speed(self) -> str:
        """As it was understood, and as it was typed if that was in another unit."""
        understood, typed = f"{self.speed:.4g} m/s", self._speed_with_unit
        return f"{typed} = {understood}" if typed and not typed.endswith(" m/s") else understood

    @property
    def speed_doubt(self) -> str | None:
        bare = None if self._speed_with_unit else self.speed
        return self.rules.mapped.doubt(self.basic_speed, bare, self.rules.edition)

    @model_validator(mode="wrap")
    @classmethod
    def _keep_unit(cls, data: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        site = validate(data)
        if isinstance(data, dict) and states_unit(data["speed"]):
            site._speed_with_unit = " ".join(data["speed"].split())
        return site

    @field_validator("terrain", "region", mode="before")
    @classmethod
    def _spell(cls, value: Any, info: ValidationInfo) -> Any:
        code, key = info.data.get("code"), info.field_name
        if value is None and key == "region":
            return None
        known = code and (TERRAINS[code] if key == "terrain" else WIND_RULES[code].regions)
        if not known:  # the code, or the key, is refused in its turn
            return str(value)
        for name in known:
            if str(value).strip().lower() == name.lower():
                return name
        raise InputError(f"{code} has no {key} {str(value)!r}", f"Use one of {', '.join(known)}.")

    @field_validator("averaging_time")
    @classmethod
    def _check_averaging_time(cls, seconds: float | None) -> float | None:
        if seconds is not None and seconds < SHORTEST and seconds != ASNZS_GUST:
            raise InputError(
                f"no conversion is known from {seconds:g} s",
                f"Give {ASNZS_GUST:g}, or {SHORTEST:g} to {LONGEST:g} seconds.",
            )
        return seconds

    @model_validator(mode="after")
    def _check_options(self) -> Self:
        allowed = _EVERYWHERE + OPTIONS[self.code]
        for key, value in self:
            if value is not None and key not in allowed:
                raise InputError(
                    f"{key} is not an option of {self.code}",
                    f"Remove it; this code takes {', '.join(allowed[3:])}.",
                )
        if self.hill and self.topography:
            raise InputError("hill and topography both set the same factor", "Give one of them.")
        climate = self.rules.with_return_period
        if climate and (self.return_period is None) != (getattr(self, climate) is None):
            raise InputError(
                f"{self.code} takes return_period and {climate} only together",
                "Give both or neither.",
            )
        if self.speed_10_years is not None and self.speed_10_years >= self.speed:
            raise InputError(
                "speed_10_years is not below speed", "Give the 50-year speed as speed."
            )
        if self.rules.check:
            self.rules.check(self)
        return self
