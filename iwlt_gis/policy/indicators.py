"""The figures by which policies are judged, and their names on tables and charts."""

from dataclasses import dataclass

import pandas as pd

from iwlt_gis.model.kpis import unit_of


@dataclass(frozen=True, slots=True)
class Indicator:
    label: str
    adds_up: bool = True  # over the days of a year
    better: int = -1  # the sign of a change for the better; 0 if there is none
    is_count: bool = False
    unit: str = ""


INDICATORS = {
    "served_share": Indicator("Share served", adds_up=False, better=1),
    "served": Indicator("Volume served", better=1),
    "satellites": Indicator("Satellites", adds_up=False, better=0, is_count=True),
    "vessels": Indicator("Vessels", adds_up=False, better=0, is_count=True),
    "staff": Indicator("Street staff", adds_up=False, is_count=True),
    "road_trips": Indicator("Trips from road depots", is_count=True),
    "street_km": Indicator("Street distance"),
    "heavy_km": Indicator("Heavy vehicle distance"),
    "heavy_passages": Indicator("Heavy vehicle trips", is_count=True),
    "street_tonne_km": Indicator("Goods on the street"),
    "vehicle_weight_t": Indicator("Weight of the street fleet", adds_up=False),
    "road_wear": Indicator("Road wear", unit="axle·km"),
    "water_km": Indicator("Water distance", better=0),
    "energy_kwh": Indicator("Energy"),
    "co2_kg": Indicator("CO2e"),
    "nox_kg": Indicator("NOx"),
    "cost": Indicator("Cost"),
    "cost_per_unit": Indicator("Cost per unit", adds_up=False),
}


def indicator_unit(kpi: str, unit: str, currency: str) -> str:
    return (INDICATORS[kpi].unit if kpi in INDICATORS else "") or unit_of(kpi, unit, currency)


def axis_label(kpi: str, unit: str, currency: str) -> str:
    label = INDICATORS[kpi].label if kpi in INDICATORS else kpi
    measure = indicator_unit(kpi, unit, currency)
    return f"{label} ({measure})" if measure not in ("", "share") else label


def number_text(value: float) -> str:
    """Three significant digits, and all those before the point."""
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}" if abs(value) >= 0.001 else "0"


def short_name(name: str) -> str:
    return name if len(name) <= 28 else f"{name[:27]}…"


def text_table(frame: pd.DataFrame) -> str:
    """For the terminal: the first column to the left, and the others to the right."""

    def cell(value: object) -> str:
        return "" if pd.isna(value) else number_text(value) if isinstance(value, float) else str(value)

    rows = [list(map(str, frame.columns)), *([cell(value) for value in row] for row in frame.itertuples(index=False))]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows)
