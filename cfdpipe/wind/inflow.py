"""The undisturbed wind against height, with turbulence and ground roughness to match."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.errors import InputError
from cfdpipe.files.tables.table import ReadTable
from cfdpipe.files.tables.wind_table import read_wind_table
from cfdpipe.wind.spec import Wind

KAPPA = 0.41
C_MU = 0.09
ROUGHNESS_PER_SPAN = 1e-3
MATCH = 0.05
"""Other profiles get the rough ground of the log law that meets them at this z / H and at H."""


@dataclass(frozen=True, eq=False)
class Inflow:
    wind: Wind
    height: float
    u_ref: float
    """The undisturbed speed at `height`."""
    z0: float | None
    """The ground's roughness length; None where the ground is free of friction."""
    table: ReadTable | None = None

    @property
    def friction_velocity(self) -> float:
        return KAPPA * self.u_ref / float(np.log1p(self.height / self.z0)) if self.z0 else 0.0

    def referred_to(self, height: float) -> "Inflow":
        """Return the same wind, with its reference speed taken at another height."""
        u_ref = float(self.speed(np.array(height)))
        wind = self.wind.model_copy(update={"speed": u_ref})
        return replace(self, wind=wind, height=height, u_ref=u_ref)

    def speed(self, z: Floats) -> Floats:
        if self.z0 is None:
            return np.full_like(z, self.u_ref)
        if self.table is not None:
            heights, speeds = self.table["z"], self.table["U"]
            logs, known = np.log1p(z / self.z0), np.log1p(heights / self.z0)
            shape = np.interp(logs, np.append(0, known), np.append(0, speeds))
            return shape * self.u_ref / _table_speed(self.table, self.height, self.z0)
        if self.wind.profile == "power":
            return self.u_ref * (z / self.height) ** self.wind.exponent
        return self.friction_velocity / KAPPA * np.log1p(z / self.z0)

    def fields(self, z: Floats) -> dict[str, Floats]:
        """U, k, epsilon, omega and nut for a layer of constant shear stress in equilibrium."""
        if self.z0 is None:
            k = np.full_like(z, 1.5 * (self.wind.turbulence_intensity * self.u_ref) ** 2)
            omega = np.sqrt(k) / (C_MU**0.25 * 0.1 * self.height)
        else:
            k = np.full_like(z, self.friction_velocity**2 / np.sqrt(C_MU))
            if self.table is not None and "intensity" in self.table:
                intensity = np.interp(z, self.table["z"], self.table["intensity"])
                k = (intensity * self.speed(np.maximum(z, self.table["z"][0]))) ** 2
            shear = self.friction_velocity / (KAPPA * (z + self.z0))
            if self.wind.profile == "power":
                shear = self.wind.exponent * self.speed(z) / z
            omega = shear / np.sqrt(C_MU)
        velocity = np.column_stack([self.speed(z), 0 * z, 0 * z])
        return {
            "U": velocity,
            "k": k,
            "epsilon": C_MU * k * omega,
            "omega": omega,
            "nut": k / omega,
        }


def resolve_inflow(wind: Wind, span: float, height: float, folder: Path) -> Inflow:
    """The wind that a dome stands in. A table's path starts from `folder`."""
    if wind.columns and wind.table is None:
        raise InputError("there is no table", "Name its file under table.", place="wind.columns")
    if wind.profile == "uniform":
        return Inflow(wind, height, wind.speed, None)
    if wind.profile == "power":
        return Inflow(wind, height, wind.speed, _matching_roughness(MATCH**wind.exponent, height))
    if wind.profile == "table":
        return _measured(wind, height, folder)
    z0 = wind.z0 or ROUGHNESS_PER_SPAN * span
    if z0 > height / 5:
        raise InputError(
            f"a roughness length of {z0:g} m buries a dome {height:g} m high",
            "Give z0 in metres, at most a fifth of the height.",
            place="wind.z0",
        )
    return Inflow(wind, height, wind.speed, z0)


def _matching_roughness(speed_ratio: float, height: float) -> float:
    """The z0 whose log law has this ratio between the speeds at MATCH H and at H."""
    jensen = np.geomspace(5, 1e9, 2000)
    return height / float(
        np.interp(speed_ratio, np.log1p(MATCH * jensen) / np.log1p(jensen), jensen)
    )


def _table_speed(table: dict[str, Floats], z: float, z0: float) -> float:
    known = np.log1p(np.append(0, table["z"]) / z0)
    return float(np.interp(np.log1p(z / z0), known, np.append(0, table["U"])))


def _measured(wind: Wind, height: float, folder: Path) -> Inflow:
    if wind.table is None:
        raise InputError("profile: table needs a file", "Name it under table.", place="wind.table")
    file = folder / wind.table
    table = read_wind_table(file, wind.columns, height, wind.speed)
    if len(table["z"]) < 2 or table["z"][-1] < height or table["z"][0] > height / 2:
        raise InputError(
            f"the profile does not cover the dome, which is {height:g} m high",
            "Give speeds from below half that height to above it, with z in metres.",
            file=file,
        )
    z0 = 1e-3 * height
    for _ in range(8):  # the speeds between rows depend slightly on z0 in turn
        ratio = _table_speed(table, MATCH * height, z0) / _table_speed(table, height, z0)
        z0 = _matching_roughness(ratio, height)
    return Inflow(wind, height, _table_speed(table, height, z0), z0, table)
