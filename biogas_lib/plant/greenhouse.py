"""A plant's greenhouse-gas balance."""

from dataclasses import dataclass

from biogas_lib.chemistry.constants import DAYS_PER_YEAR, MOLAR_MASS, MOLAR_VOLUME
from biogas_lib.plant.flowsheet import PlantResult
from biogas_lib.plant.step import check_fields
from biogas_lib.plant.streams import Gas


@dataclass(frozen=True, kw_only=True)
class EmissionFactors:
    """Illustrative factors, in kg CO2-equivalent per kg of methane or per kWh.

    `untreated_conversion` is the share of the feeds' methane potential that would escape without
    the plant. `heat_used_share` of the spare heat replaces a fuel.
    """

    methane: float = 27.0
    electricity: float = 0.4
    heat: float = 0.23
    diesel: float = 0.27
    heat_used_share: float = 0.5
    untreated_conversion: float = 0.1

    def __post_init__(self) -> None:
        check_fields(self, "heat_used_share", "untreated_conversion")


def greenhouse_balance(
    result: PlantResult, factors: EmissionFactors | None = None
) -> dict[str, float]:
    """Tonnes of CO2-equivalent in a full year by cause; savings are negative.

    CO2 from the biomass counts as neutral. Nitrous oxide and cooling are not counted.
    """
    f = factors or EmissionFactors()
    escaped = sum(link.flow.ch4 for link in result.outflows if isinstance(link.flow, Gas))
    potential_m3 = sum(
        mass * feed.vs_per_kg * feed.potential.ch4 / 1000 for feed, mass in result.feeds
    )
    untreated = f.untreated_conversion * potential_m3 / MOLAR_VOLUME * MOLAR_MASS["ch4"]
    heat = result.net_heat_kw * (f.heat_used_share if result.net_heat_kw > 0 else 1.0)
    kg_per_day = {
        "methane escaped": escaped * f.methane,
        "diesel": 24 * result.diesel_kw * f.diesel,
        "grid electricity": -24 * result.net_electricity_kw * f.electricity,
        "heating fuel": -24 * heat * f.heat,
        "methane avoided": -untreated * result._treated * f.methane,
    }
    return {cause: kg * DAYS_PER_YEAR / 1000 for cause, kg in kg_per_day.items()}
