"""Handing one bottle's readings to the method that turns them into methane."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from biogas_lib import lab
from biogas_lib._checks import Array, InputError, check
from biogas_lib.chemistry.constants import STANDARD_PRESSURE
from biogas_lib.tables.bottle_setup import Setup
from biogas_lib.tables.gas_shares import Shares
from biogas_lib.tables.readings import Log
from biogas_lib.tables.table import Table

# The reading that each method cannot do without.
METHODS = {
    "volumetric": "volume",
    "manometric": "pressure",
    "gravimetric": "mass",
    "gas_density": "volume",
}


@dataclass
class Converter:
    """One bottle's log to cumulative methane, by the chosen method."""

    table: Table
    method: str
    interval: bool
    temperature_c: float | None
    pressure_kpa: float | None
    headspace_temperature_c: float | None
    headspace_pressure_kpa: float | None

    def describe(self, roles: set[str], has_shares: bool) -> str:
        parts = [f"the {self.method.replace('_', '-')} method"]
        if METHODS[self.method] == "volume":
            parts.append("volumes per interval" if self.interval else "cumulative volumes")
            if self.temperature_c is None and "temperature" not in roles:
                parts.append("taken as dry and standard, since no temperature is given")
            else:
                parts.append("corrected from water-saturated gas to dry standard gas")
            if not has_shares and self.method == "volumetric":
                parts.append("taken as pure methane, since no composition is given")
        for label, value, unit in (
            ("temperature", self.temperature_c, "°C"),
            ("pressure", self.pressure_kpa, "kPa"),
            ("headspace temperature", self.headspace_temperature_c, "°C"),
            ("headspace pressure", self.headspace_pressure_kpa, "kPa"),
        ):
            parts += [] if value is None else [f"{label} {value} {unit}"]
        from_column = "pressure" in roles and self.method != "manometric"
        corrected = self.temperature_c is not None or "temperature" in roles
        if (
            corrected
            and self.pressure_kpa is None
            and not from_column
            and self.method != "gravimetric"
        ):
            parts.append(f"pressure taken to be {STANDARD_PRESSURE} kPa")
        return "; ".join(parts)

    def bottle(self, name: str, setup: Setup, log: Log, shares: Shares | None) -> lab.Bottle:
        read = ~np.isnan(log.values[METHODS[self.method]])
        if self.method == "gas_density":
            read &= ~np.isnan(log.values["mass"])
        last = np.flatnonzero(read).max(initial=-1)
        if gaps := int((~read[:last] & (log.times[:last] > 0)).sum()):
            self.table.note(
                f"bottle {name!r} misses {gaps} reading(s); that gas counts in the next reading"
            )
        log = Log(log.rows[read], log.times[read], {r: v[read] for r, v in log.values.items()})
        try:
            if not log.times.any():
                raise InputError("there is no reading after day 0")
            ch4 = 1.0 if shares is None else np.interp(log.times, *shares)
            methane = self._methane(log, setup, ch4)
            leaked = 0.0
            if log.values.keys() >= {"mass", "mass_before"}:
                leaked = lab.leaked_fraction(log.values["mass_before"], log.values["mass"])
            return lab.Bottle(
                name,
                setup.substrate,
                inoculum=setup.inoculum,
                vs=setup.vs,
                days=log.times,
                methane=methane,
                vs_se=setup.vs_se,
                leaked=leaked,
            )
        except InputError as error:
            raise InputError(f"{self.table.name}, bottle {name!r}: {error}") from None

    def _condition(self, log: Log, role: str, given: float | None) -> Array | float | None:
        """A temperature or pressure: the one given, else the column's with its gaps filled."""
        values = log.values.get(role)
        if given is not None or values is None or np.isnan(values).all():
            return given
        return np.interp(log.times, log.times[~np.isnan(values)], values[~np.isnan(values)])

    def _methane(self, log: Log, setup: Setup, ch4: Array | float) -> Array:
        temperature = self._condition(log, "temperature", self.temperature_c)
        if self.pressure_kpa is not None:
            check("the pressure", self.pressure_kpa, 40, 1000, unit="kPa")
        if self.method == "manometric":
            return lab.manometric(
                log.values["pressure"],
                ch4,
                headspace_ml=_needed(setup.headspace, "a headspace column in the setup"),
                temperature_c=_needed(temperature, "the bottle's temperature"),
                ambient_kpa=self.pressure_kpa or STANDARD_PRESSURE,
            )
        headspace = self.headspace_temperature_c, self.headspace_pressure_kpa
        if self.method == "gravimetric":
            return lab.gravimetric(
                self._mass_lost(log),
                ch4,
                temperature_c=_needed(
                    _either(headspace[0], temperature), "the headspace temperature"
                ),
                pressure_kpa=_needed(
                    _either(headspace[1], self.pressure_kpa), "the headspace pressure"
                ),
            )
        pressure = self._condition(log, "pressure", self.pressure_kpa)
        if temperature is None and pressure is not None:
            raise InputError("a pressure is given, so the gas temperature is needed too")
        if pressure is not None:
            check("the pressure of the readings", np.min(pressure), 40, 1000, unit="kPa, absolute")
        biogas = lab.volumetric(
            self._increments(log),
            ch4,
            temperature_c=temperature,
            pressure_kpa=_either(pressure, STANDARD_PRESSURE),
        )
        if self.method == "volumetric":
            return biogas
        return biogas * lab.methane_fraction_from_density(
            biogas[-1],
            self._mass_lost(log).sum(),
            temperature_c=_needed(headspace[0], "the headspace temperature"),
            pressure_kpa=_needed(headspace[1], "the headspace pressure"),
        )

    def _mass_lost(self, log: Log) -> Array:
        if log.times[0] > 0:
            raise InputError("the bottle's mass on day 0 is missing")
        return -np.diff(log.values["mass"], prepend=log.values["mass"][0])

    def _increments(self, log: Log) -> Array:
        volumes = log.values["volume"]
        steps = np.diff(volumes, prepend=0.0)
        if self.interval:
            if len(steps) > 5 and (steps >= 0).all() and steps[1:].any():
                self.table.note("some volumes only ever rise: are they really per interval?")
            return volumes
        if volumes[-1] < volumes.max() / 2 or -steps[steps < 0].sum() > 5 * volumes.max() > 0:
            row = self.table.row_numbers[log.rows[steps.argmin()]]
            raise InputError(
                f"the volume falls by {-steps.min():g} mL in row {row}, too much for a running "
                "total; if each is the gas since the last reading, say so (--interval)"
            )
        return steps


def _either(first: Any, second: Any) -> Any:
    return second if first is None else first


def _needed(value: Any, what: str) -> Any:
    if value is None or np.isnan(value).any():
        raise InputError(f"this method needs {what}")
    return value
