"""All that is settled before any plan is made. A bad proposal is refused here."""

from dataclasses import dataclass, replace

import geopandas as gpd

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core import events
from iwlt_gis.core.errors import InputError
from iwlt_gis.model.scenario_keys import setting_name
from iwlt_gis.planning.fleet import vessel_classes
from iwlt_gis.planning.hours import check_hours_against_window
from iwlt_gis.planning.networks import Networks
from iwlt_gis.planning.order_sources import OrderSource
from iwlt_gis.planning.orders import customers_in_scope, days_orders
from iwlt_gis.planning.origin import origin_id, truck_access
from iwlt_gis.planning.selection import chosen_districts, require_known_names
from iwlt_gis.policy.appraisal.carrier_count import fitted_carriers
from iwlt_gis.policy.appraisal.cases import Case, CaseMaker, naming, quays_files
from iwlt_gis.policy.appraisal.factors import Factor, given_factors
from iwlt_gis.policy.appraisal.ground import Ground, farthest_depot, ground_of
from iwlt_gis.policy.appraisal.proposal import Proposal
from iwlt_gis.policy.sweeps.jobs import on_day
from iwlt_gis.study.reading import read_places


@dataclass(frozen=True)
class Prepared:
    maker: CaseMaker
    cases: list[Case]
    factors: list[Factor]  # of the proposal's own ranges
    days: list[int]  # the busiest first
    customers: gpd.GeoDataFrame  # those in the area
    ground: Ground
    origin: str
    order_sources: dict[OrderSource, int]

    @property
    def is_origin_assumed(self) -> bool:
        return "origin" in self.maker.assumed

    @property
    def origin_name(self) -> str:
        return self.maker.study["depots"].set_index("id")["name"][self.origin] or self.origin

    @property
    def area_names(self) -> list[str]:
        if not (wanted := self.cases[0].scenario.districts):
            return []
        districts = chosen_districts(self.maker.study, wanted)
        return list(dict.fromkeys(districts["name"].fillna(districts["id"])))


def prepare(networks: Networks, proposal: Proposal) -> Prepared:
    study = networks.study
    maker = CaseMaker(study, proposal, {}, can_drive=True)
    common = maker.common()
    with naming(proposal, None):
        customers = customers_in_scope(study, networks.customers, common.district)
        if study["depots"].empty:
            raise InputError(tr("The study has no depot."), tr("Add one to its depots."), code="no-depot")
        origin = farthest_depot(study, customers) if common.origin is None else origin_id(study, common.origin)
        require_known_names(study, common)
    assumed = {"origin": origin} if common.origin is None else {}
    own_studies = {}
    for name, file in quays_files(proposal).items():
        with naming(proposal, name):
            own_studies[name] = study.with_layer("satellites", read_places(file, "satellites", study.crs))
    can_drive = not networks.streets(truck_access(common)).is_empty
    maker = CaseMaker(study, proposal, assumed, can_drive, own_studies)

    cases = maker.cases()
    maker.require_like_for_like(cases)
    for case in cases:
        with naming(proposal, case.name), events.muted():  # each plan gives its own warnings
            require_known_names(case.own_study or study, case.scenario)
            check_hours_against_window(case.scenario)
            vessel_classes(case.scenario)
    factors = given_factors(maker, cases)

    numbers = range(common.demand.day, common.demand.day + proposal.settings.days)
    with events.muted():  # each plan gives its own warnings
        drawn = {day: days_orders(study, customers, on_day(common, day)) for day in numbers}
    busiest = max(drawn, key=lambda day: sum(order.size for order in drawn[day].orders))
    if not drawn[busiest].orders:
        remedy = tr("Check their demand, and {setting}.", setting=setting_name("demand.chance"))
        raise InputError(tr("No business in the area orders anything."), remedy, proposal.path, code="no-orders")
    days = [busiest, *(day for day in numbers if day != busiest)]
    if proposal.trucks_per_day is not None:
        events.progress(tr("Fitting the carriers to the counted trucks"), 0.5)
        with naming(proposal, cases[0].name):
            carriers = fitted_carriers(networks, cases[0].scenario, days, proposal.trucks_per_day)
        maker = replace(maker, proposal=replace(proposal, today={**proposal.today, "carriers": carriers}))
        cases = maker.cases()
        factors = given_factors(maker, cases)
    return Prepared(maker, cases, factors, days, customers, ground_of(study, common), origin, drawn[busiest].sources)
