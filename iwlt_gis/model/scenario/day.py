"""The keys about the day as a whole, which hold all the others."""

import datetime
from typing import Annotated, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.hours import Interval, format_clock, parse_clock
from iwlt_gis.core.version import FORMAT_VERSION
from iwlt_gis.model.scenario.demand import Demand
from iwlt_gis.model.scenario.fleet import Margins, Street, Trucks, Turning, VehicleSettings, Vessels, VesselSettings
from iwlt_gis.model.scenario.places import Closed, Depots, Satellites
from iwlt_gis.model.scenario.settings import Amount, Clock, Hours, Positive, SettingClash, Settings, Share, key

ObjectiveKpi = Literal[
    "unserved",
    "satellites",
    "vessels",
    "staff",
    "street_km",
    "walk_km",
    "water_km",
    "street_travel_min",
    "water_travel_min",
    "cost",
    "energy_kwh",
    "co2_kg",
    "nox_kg",
]


class Crews(Settings):
    paid: Literal["work", "duty"] = key(
        "work",
        "Paid time",
        "Wages cover only travel and handling, or all the time from the first activity to the last.",
        "",
        "main",
        choices={"work": "Travel and handling", "duty": "The whole duty, waiting included"},
    )
    night_hours: Hours = key("22:00-06:00", "Night hours", "The night rate is paid in these hours.")
    night_factor: Annotated[float, Field(ge=1)] = key(
        1, "Night rate", "Wages are multiplied by this in the night hours.", "", "main"
    )
    max_shift_hours: Positive | Literal["unlimited"] = key(
        "unlimited",
        "Longest shift",
        "No street worker or driver has a longer day than this. Vessels change crew.",
        "h",
        "main",
    )


class Effects(Settings):
    grid_co2_kg_per_kwh: Amount = key(
        0.268, "CO2e of electricity", "Electricity from the grid emits this.", "kg/kWh", "main"
    )
    grid_source: str = key(
        "Our World in Data: the Netherlands, 2023",
        "Source for the CO2e of electricity",
        "This says where that figure comes from.",
        "",
        "main",
    )
    electricity_price: Amount = key(
        0,
        "Price of electricity",
        "This is paid on top of each cost per kilometre. Leave it at 0 if those include energy.",
        "{currency}/kWh",
    )
    fuel_price: Amount = key(
        0,
        "Price of fuel",
        "This is paid on top of each cost per kilometre. Leave it at 0 if those include energy.",
        "{currency}/kWh",
    )
    days_per_year: Positive = key(
        312, "Working days in a year", "Yearly figures count so many days. We assume six a week.", "", "main"
    )
    tonnes_per_unit: Positive = key(
        0.25, "Weight of the goods", "One unit of goods weighs this. The default is our assumption.", "t/{unit}", "main"
    )
    m3_per_unit: Positive | None = key(
        None, "Size of a unit", "Our default figures are converted to your unit of loads with this.", "m³/{unit}"
    )
    currency_per_euro: Positive | None = key(
        None, "Exchange rate", "Our default costs are converted to your currency with this.", "{currency}/€"
    )
    heavy_t: Amount = key(3.5, "Heavy above", "A vehicle above this loaded weight counts as heavy.", "t", "main")

    @field_validator("grid_source")
    @classmethod
    def _of_the_figure_in_use(cls, source: str, info: ValidationInfo) -> str:
        """Our source does not vouch for a figure that took the place of its own."""
        is_ours = source == cls.model_fields["grid_source"].default
        is_replaced = info.data.get("grid_co2_kg_per_kwh") != cls.model_fields["grid_co2_kg_per_kwh"].default
        return "" if is_ours and is_replaced else source


class Scenario(Settings):
    """A day to plan, and its rules."""

    format_version: int = key(FORMAT_VERSION, "Format version", "This is the version of the scenario's format.")
    name: str = key("", "Name", "The run has this name on maps and in comparisons.")
    date: datetime.date = key(datetime.date(2026, 6, 2), "Date", "The window opens on this day.", "", "water", "main")
    start: Clock = key("07:00", "Start of the workday", "The day's work may start at this time.", "", "water", "main")
    window_hours: Annotated[float, Field(gt=0, le=48)] = key(
        8, "Length of the workday", "The day's work must be done within so many hours.", "h", "water", "main"
    )
    window_covers: Literal["loading", "transfers", "everything"] = key(
        "loading",
        "What the window covers",
        "This work must lie within the window. Other work may come before or after it.",
        "",
        "main",
        choices={
            "loading": "From the first loading to the last transfer",
            "transfers": "Only the work at the quays",
            "everything": "Everything, until all are home",
        },
    )
    water_hours: Hours | None = key(
        None,
        "Hours for vessels",
        "Within the window, vessels lie at quays only in these hours, such as 20:00-10:00.",
        "",
        "main",
    )
    street_hours: Hours | None = key(
        None,
        "Hours for deliveries",
        "Within the workday, businesses are served only in these hours, such as 07:00-12:00.",
        "",
        "main",
    )
    on_time_share: Annotated[float, Field(ge=0, lt=1)] = key(
        0,
        "Share of days on time",
        "The plan keeps enough reserve to end in time on this share of days with ordinary delays. 0 keeps none.",
        "share",
        "main",
    )
    last_metres: bool = key(
        False,
        "Count the last metres",
        "The walk from the quay to the street, and from the street to the door, takes time.",
        "",
        "main",
    )
    service_level: Share = key(1, "Share to serve", "At least this share of the volume must be served.", "share")
    district: str | list[str] | None = key(
        None, "Districts", "Only the businesses in the districts with these ids or names are planned.", "", "main"
    )
    participation: Share = key(
        1, "Share that takes part", "This share of the businesses takes part. The others are served as today.", "share"
    )
    plan_for: Literal["everyone", "participants", "others"] = key(
        "everyone",
        "Whose orders are planned",
        "The plan holds all orders, only those of the businesses that take part, or only those of the others.",
        choices={"everyone": "All businesses", "participants": "Those that take part", "others": "The others"},
    )
    carriers: Annotated[int, Field(ge=1)] = key(
        1, "Number of carriers", "Trucks belong to so many firms, each with its own customers and its own routes."
    )
    origin: str | None = key(
        None, "Where goods start", "All goods start at this depot. The drive to any other depot is counted."
    )
    water_level_m: float | None = key(
        None,
        "Water level",
        "The water stands at this level, on the study's datum. If left empty, the study's reference level holds.",
        "m",
        "water",
        "main",
    )
    tide: bool = key(
        False, "Follow the tide", "The study's water levels of the date are used, if it has them.", "", "water"
    )
    unknown_limits: Literal["allow", "block"] = key(
        "allow",
        "Water with unknown limits",
        "This says whether vessels may use water whose width, depth or clearance is unknown.",
        "",
        "water",
        "main",
        choices={"allow": "May be used", "block": "Is closed"},
    )
    system: Literal["sailing", "barges", "trucks", "light"] = key(
        "sailing",
        "System",
        "Goods come by vessels that sail round, by barges that lie at a quay all day, or by road alone.",
        "",
        "main",
        choices={
            "sailing": "Sailing vessels",
            "barges": "Moored barges",
            "trucks": "Trucks",
            "light": "Light vehicles",
        },
    )
    flow: Literal["delivery", "collection", "both"] = key(
        "delivery",
        "Direction of the goods",
        "Goods go to the businesses, or waste comes from them, or the same trips do both.",
        "",
        "main",
        choices={"delivery": "Deliver goods", "collection": "Collect waste", "both": "Goods in and waste out"},
    )
    empties: bool = key(
        True,
        "Vessels wait for empties",
        "Each delivery trip brings empties back to the vessel that supplied it. This is ignored if waste goes out too.",
    )
    split_orders: bool = key(True, "Split large orders", "An order above a vehicle's capacity goes in several visits.")
    staffing: Literal["fixed", "adaptive"] = key(
        "adaptive",
        "Staffing",
        "Each open quay employs its most staff, busy or not, or only as many as it needs.",
        choices={"fixed": "A full crew at each quay", "adaptive": "As many as needed"},
    )
    unit: str = key("m³", "Unit of loads", "All orders and capacities are in this unit.")
    currency: str = key("€", "Currency", "All costs are in this currency.")
    objective: Annotated[list[dict[ObjectiveKpi, Amount]], Field(min_length=1, max_length=4)] = key(
        [{"vessels": 1, "staff": 1}, {"street_km": 1, "water_km": 0.1}],
        "Aim",
        "Once enough is served, each of these weighted sums of figures is made as small as can be, in turn.",
        "",
        "main",
    )
    margins: Margins = key(Margins(), "Safety margins", "A vessel leaves this room against measured limits.")
    turning: Turning = key(Turning(), "Turning", "These rules say where a vessel can turn.")
    demand: Demand = key(Demand(), "Demand", "Orders are drawn for the businesses that have no demand of their own.")
    satellites: Satellites = key(
        Satellites(), "Quays", "These values choose the quays, and fill the fields that a quay leaves empty."
    )
    depots: Depots = key(
        Depots(), "Depots", "These values choose the depots, and fill the fields that a depot leaves empty."
    )
    closed: Closed = key(Closed(), "Closures", "These are shut for this run only. The study does not change.")
    crews: Crews = key(Crews(), "Wages and shifts", "These rules hold on the water and on the street.")
    vessels: Vessels = key(Vessels(), "Vessels", "These rules hold for all vessels.")
    street: Street = key(Street(), "Street work", "These rules hold for street vehicles that set none of their own.")
    vessel_classes: dict[str, VesselSettings] = key(
        {}, "Vessel classes", "Each class has a name. If there are none, the study's are used."
    )
    street_vehicles: dict[str, VehicleSettings] = key(
        {}, "Street vehicles", "Each type has a name. If there are none, the study's are used."
    )
    trucks: Trucks = key(Trucks, "Trucks", "These trucks drive in a day by road, and take what the water leaves.")
    effects: Effects = key(Effects(), "Effects", "These factors turn a plan into its effects on the city.")

    @property
    def day(self) -> Interval:
        """The window, in minutes since midnight."""
        start_min = parse_clock(self.start)
        return start_min, start_min + 60 * self.window_hours

    @property
    def uses_water(self) -> bool:
        return self.system in ("sailing", "barges")

    @property
    def waits_for_empties(self) -> bool:
        return self.empties and self.uses_water and self.flow != "both"

    @property
    def districts(self) -> list[str]:
        """Empty for the whole study."""
        return [self.district] if isinstance(self.district, str) else self.district or []

    @field_validator("start", mode="before")
    @classmethod
    def _clock(cls, value: object) -> str:
        return format_clock(parse_clock(f"{value:.2f}" if isinstance(value, float) else str(value)))

    @model_validator(mode="after")
    def _switches_have_a_meaning(self) -> Self:
        if not self.uses_water:
            return self
        bases = {vehicle.base or self.street.base for vehicle in self.street_vehicles.values()} or {self.street.base}
        if self.waits_for_empties and (clash := self._clash_with_empties("depot" in bases)):
            raise SettingClash(clash, "empties", "false")
        if self.staffing == "fixed" and "satellite" in bases and self.satellites.max_staff == "unlimited":
            raise SettingClash(tr("Fixed staffing needs a limit on the staff at a quay."), "staffing", "adaptive")
        return self

    def _clash_with_empties(self, has_depot_workers: bool) -> str | None:
        if self.flow == "collection":
            return tr("Empties go back on the same call, but a collection has no delivery to bring them back from.")
        if has_depot_workers:
            return tr("Empties go back on the same call, but a vehicle from a street depot does not return to it.")
        if self.street.load_from == "stock":
            return tr("Empties go back on the same call, but a load from pooled stock belongs to no one vessel.")
        if self.satellites.storage != 0:
            return tr("Empties go back on the same call, so the vessel waits and storage would never be used.")
        return None
