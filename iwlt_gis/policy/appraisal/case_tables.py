"""The tables that say what was appraised: the cases, how they differ, their plans, and what was assumed."""

import json
from collections.abc import Iterator
from math import nan

import pandas as pd

from iwlt_gis.catalogue.messages import restored, tr
from iwlt_gis.catalogue.quantities import NOTHING
from iwlt_gis.model.scenario_keys import Key, keys_of
from iwlt_gis.planning.selection import named_in
from iwlt_gis.policy.appraisal.appraisal import Appraisal
from iwlt_gis.policy.appraisal.cases import QUAYS_FILE, quays_files
from iwlt_gis.policy.appraisal.figure_tables import table
from iwlt_gis.policy.appraisal.keys import OF_THE_WATER, key_label, last_word, matching
from iwlt_gis.policy.appraisal.plan_folder import MadePlan
from iwlt_gis.policy.appraisal.proposal import TODAY
from iwlt_gis.policy.appraisal.receiving_hours import window_text
from iwlt_gis.policy.appraisal.rounds import Part, Planned
from iwlt_gis.policy.appraisal.wording import case_label, description, with_unit
from iwlt_gis.policy.sweeps.tasks import Failure
from iwlt_gis.study.assumed_figures import figure_source, source_text

TableRow = dict[str, object]

# The appraisal sets these itself, or they are no difference that a reader would look for.
_UNSHOWN = ("name", "source", "grid_source", "fallback")


def option_table(appraisal: Appraisal) -> pd.DataFrame:
    rows: list[TableRow] = []
    for position, (name, planned) in enumerate(appraisal.planned.items()):
        scenario = planned.case.scenario
        shown = {part.whose == "others": _relative(part) for part, _ in planned.made(appraisal.prepared.days[0])}
        rows.append(
            {
                "option": name,
                "position": position,
                "role": planned.case.role,
                "label": case_label(name),
                "description": description(appraisal, planned.case),
                "system": scenario.system,
                "hours": window_text(scenario),
                "water_hours": scenario.water_hours or "",
                "street_hours": scenario.street_hours or "",
                "participation": scenario.participation,
                "carriers": scenario.carriers,
                "status": "failed" if planned.error else "planned",
                "error": planned.error,
                "plan": "" if planned.error else shown.get(False, ""),
                "others_plan": "" if planned.error else shown.get(True, ""),
                "scenario": scenario.model_copy(update={"name": name}).model_dump_json(),
            }
        )
    return table(rows, list(rows[0]), "label", "description", "error")


def plan_table(appraisal: Appraisal) -> pd.DataFrame:
    rows = [
        {
            "option": name,
            "day": part.day,
            "part": part.whose,
            "file": _relative(part) if isinstance(outcome, MadePlan) else "",
            "shown": part.day == appraisal.prepared.days[0],
            "error": outcome.error if isinstance(outcome, Failure) else "",
        }
        for name, planned in appraisal.planned.items()
        for part, outcome in zip(planned.parts, planned.outcomes, strict=True)
    ]
    return table(rows, list(rows[0]))


def difference_table(appraisal: Appraisal) -> pd.DataFrame:
    cases = [planned.case for planned in appraisal.planned.values() if planned.case.role != "reference"]
    keys = {case.name: {key.name: key for key in keys_of(case.scenario)} for case in cases}
    names = dict.fromkeys(name for own in keys.values() for name in own if last_word(name) not in _UNSHOWN)
    differing = [name for name in names if len({own[name].value if name in own else "" for own in keys.values()}) > 1]

    def text(case: str, name: str) -> str:
        by_water = appraisal.planned[case].case.scenario.uses_water
        is_moot = (name.startswith(OF_THE_WATER) and not by_water) or (case, name) == (TODAY, "participation")
        return NOTHING if is_moot or name not in keys[case] else _value_text(appraisal, case, keys[case][name])

    rows = [
        {
            "option": case,
            "key": name,
            "label": key_label(name),
            "value": text(case, name),
            "today_value": text(TODAY, name),
        }
        for name in differing
        for case in keys
        if case != TODAY
    ]
    files = {name: file.name for name, file in quays_files(appraisal.proposal).items()}
    own_quays = {"key": QUAYS_FILE, "label": tr("Quays from a file"), "today_value": NOTHING}
    rows += [
        {"option": case, "value": files.get(case, NOTHING), **own_quays} for case in keys if files and case != TODAY
    ]
    return table(rows, ["option", "key", "label", "value", "today_value"], "label", "value", "today_value")


def assumption_table(appraisal: Appraisal) -> pd.DataFrame:
    factors = appraisal.estimates.factors
    ranges = {key: {"low": one.low, "high": one.high} for one in factors for case, key in one.values if case == TODAY}
    rows = [*(row | ranges.get(str(row["key"]), {}) for row in _of_the_appraisal(appraisal)), *_of_prices(appraisal)]
    return table(rows, ["option", "key", "label", "value", "unit", "low", "high", "source"], "label", "source")


def warning_table(appraisal: Appraisal) -> pd.DataFrame:
    """Those of the day that is shown. One that several cases have is given once."""
    cases_of: dict[str, list[str]] = {}
    for name, planned in appraisal.planned.items():
        if appraisal.is_moot(planned.case):
            continue  # it would only say that nothing drives here, which the advice says too
        for text in _warnings(planned, appraisal.prepared.days[0]):
            cases_of.setdefault(text, []).append(name)
    rows = [(names[0] if len(names) == 1 else "", restored(text), text) for text, names in cases_of.items()]
    return pd.DataFrame(rows, columns=["option", "text", "text_message"])


def _warnings(planned: Planned, day: int) -> Iterator[str]:
    yield from dict.fromkeys(text for _, made in planned.made(day) for text in made.measures.warnings)


def _relative(part: Part) -> str:
    return f"{part.file.parent.name}/{part.file.name}"


def _value_text(appraisal: Appraisal, case: str, key: Key) -> str:
    value = json.loads(key.value)
    today = appraisal.today
    if isinstance(value, bool):
        return tr("Yes") if value else tr("No")
    if isinstance(value, int | float):
        if key.unit == "share":
            return tr("{share:.0%}", share=value)
        return with_unit(value, key.unit.format(unit=today.unit, currency=today.currency), today.currency)
    if value == "unlimited":
        return tr("No limit")
    if isinstance(value, str):
        return tr(key.choices[value]) if value in key.choices else value
    if not value:
        return NOTHING
    group, _, last = key.name.partition(".")
    if group == "closed" or last == "use":  # ids, which a reader knows by their names
        study = appraisal.planned[case].case.own_study or appraisal.study
        features = named_in(study, last if group == "closed" else group, value, key.name)
        value = list(dict.fromkeys(features["name"].fillna(features["id"])))
    return ", ".join(map(str, value))


def _row(key: str, label: str, value: float, unit: str, source: str) -> TableRow:
    values = {"value": f"{value:.6g}", "unit": unit, "low": nan, "high": nan}
    return {"option": "", "key": key, "label": label, **values, "source": source}


def _of_the_appraisal(appraisal: Appraisal) -> Iterator[TableRow]:
    settings = appraisal.proposal.settings
    today = appraisal.today
    money = today.currency
    ours = tr("Our assumption.")
    given = tr("Given in the proposal.")
    defaults = (
        ("years", tr("Years appraised"), settings.years, "", ours),
        ("discount_rate", tr("Discount rate"), settings.discount_rate, "share", tr("UK appraisal guidance.")),
        (
            "carbon_price",
            tr("Price of CO2e"),
            appraisal.carbon_price,
            f"{money}/t",
            tr("CE Delft, Handboek Milieuprijzen 2023."),
        ),
        ("heavy_passage_price", tr("Price of a heavy passage"), settings.heavy_passage_price, money, ours),
        ("night_movement_price", tr("Price of a trip at night"), settings.night_movement_price, money, ours),
        (
            "truck_day_hours",
            tr("Working day over which a truck's daily cost is spread"),
            settings.truck_day_hours,
            "h",
            ours,
        ),
    )
    for key, label, value, unit, source in defaults:
        if value is not None:
            yield _row(key, label, value, unit, given if key in settings.model_fields_set else source)
    for key, value, unit in (
        ("carriers", today.carriers, ""),
        ("demand.chance", today.demand.chance, "share"),
        ("effects.days_per_year", today.effects.days_per_year, ""),
        ("effects.tonnes_per_unit", today.effects.tonnes_per_unit, f"t/{today.unit}"),
        ("effects.heavy_t", today.effects.heavy_t, "t"),
    ):
        if key == "carriers" and appraisal.proposal.trucks_per_day:
            yield _row(key, key_label(key), value, unit, tr("Fitted to the counted trucks."))
        elif key != "demand.chance" or appraisal.prepared.order_sources["drawn"]:
            yield _row(key, key_label(key), value, unit, given if _is_given(appraisal, TODAY, key) else ours)


def _of_prices(appraisal: Appraisal) -> Iterator[TableRow]:
    """Every price that a figure rests on. One that holds in all cases that use it has no option."""
    estimates = appraisal.estimates
    slots = sorted(
        {slot for ledger in estimates.ledgers.values() for slot in ledger.slots}, key=lambda slot: slot[::-1]
    )
    keys = {case.name: {key.name: key for key in keys_of(case.scenario)} for case in appraisal.cases}
    for name in dict.fromkeys(key for _, key in slots):
        values = {case: estimates.prices[case, key] for case, key in slots if key == name}
        is_shared = len(set(values.values())) == 1
        for case, value in list(values.items())[: 1 if is_shared else None]:
            if not value:
                continue
            unit = keys[case][name].unit.format(unit=appraisal.today.unit, currency=appraisal.today.currency)
            row = _row(name, key_label(name), value, unit, _source(appraisal, case, name, keys[case]))
            for factor in estimates.factors:
                if (case, name) in factor.values:
                    row |= {"low": factor.low, "high": factor.high}
            yield row | {"option": "" if is_shared else case}


def _source(appraisal: Appraisal, case: str, name: str, keys: dict[str, Key]) -> str:
    if _is_given(appraisal, case, name):
        return tr("Given in the proposal.")
    if name == "satellites.fixed_cost":
        return tr("Pourmohammad-Zia and van Koningsveld 2024 give 100 to 175 euros.")
    if name == "effects.grid_co2_kg_per_kwh":
        return source_text(json.loads(keys["effects.grid_source"].value))
    member, _, field = name.rpartition(".")
    if (own := keys.get(f"{member}.source")) is None:
        return tr("Our assumption.")
    return figure_source(json.loads(own.value), field) or tr("Given in the study.")


def _is_given(appraisal: Appraisal, case: str, key: str) -> bool:
    proposal = appraisal.proposal
    given = proposal.common | proposal.options.get(case, proposal.today)
    return any(matching(pattern, [key]) for pattern in given)
