"""A site as a design code describes it."""

from typing import TYPE_CHECKING, Any, Literal, Self

from pydantic import (
    ModelWrapValidatorHandler,
    PrivateAttr,
    ValidationInfo,
    field_validator,
    model_validator,
)

from cfdpipe.codes.registry import WIND_RULES
from cfdpipe.codes.velocity.averaging import ASNZS_GUST, LONGEST, SHORTEST
from cfdpipe.codes.velocity.record import SiteKeys, WindRules
from cfdpipe.codes.velocity.speeds import states_unit
from cfdpipe.errors import InputError

if TYPE_CHECKING:
    Code = str
else:
    Code = Literal[*WIND_RULES]

TERRAINS = {code: tuple(rules.highest) for code, rules in WIND_RULES.items()}
OPTIONS = {code: rules.options for code, rules in WIND_RULES.items()}
_EVERYWHERE = ("code", "speed", "terrain", "averaging_time", "air_density", "topography")


class Site(SiteKeys):
    """Options left out take the code's own default; one that the code lacks is refused."""

    code: Code
    _speed_with_unit: str = PrivateAttr("")

    @property
    def rules(self) -> WindRules:
        return WIND_RULES[self.code]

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
