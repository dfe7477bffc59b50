"""The features that a scenario names: its districts, the places to use, and those that are closed."""

from collections.abc import Iterable

import geopandas as gpd
import pandas as pd

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError, choose_from
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.model.scenario_keys import setting_name
from iwlt_gis.study.study import Study


def named_in(study: Study, layer: str, names: Iterable[str], key: str) -> gpd.GeoDataFrame:
    """The features with these ids or, in any case of letters, these names. ``key`` is the setting that gave them."""
    features = study[layer]
    chosen = pd.Series(False, index=features.index)
    for name in names:
        matches = (features["id"] == name) | (features["name"].fillna("").str.casefold() == name.strip().casefold())
        if not matches.any():
            cause = tr(
                '{setting} names "{name}", which is no id or name in the layer {layer}.',
                setting=setting_name(key),
                name=name,
                layer=layer,
            )
            known = dict.fromkeys([*features["name"].dropna(), *features["id"]])
            remedy = choose_from(name, known) if known else tr("Build the study with that layer, or draw it.")
            raise InputError(cause, remedy, study.source, [name], code="unknown-feature")
        chosen |= matches
    return features[chosen]


def ids_named(study: Study, layer: str, names: Iterable[str], key: str) -> set[str]:
    return set(named_in(study, layer, names, key)["id"])


def require_closed_streets(study: Study, scenario: Scenario) -> None:
    """A slip in a name must not leave a street open in silence."""
    named_in(study, "streets", scenario.closed.streets, "closed.streets")
    named_in(study, "zones", scenario.closed.zones, "closed.zones")


def closed_features(study: Study, scenario: Scenario) -> dict[str, gpd.GeoDataFrame]:
    """By layer. A name that the study lacks is refused."""
    return {layer: named_in(study, layer, names, f"closed.{layer}") for layer, names in scenario.closed if names}


def require_known_names(study: Study, scenario: Scenario) -> None:
    closed_features(study, scenario)
    named_in(study, "satellites", scenario.satellites.use, "satellites.use")
    named_in(study, "depots", scenario.depots.use, "depots.use")


def chosen_districts(study: Study, names: Iterable[str]) -> gpd.GeoDataFrame:
    return named_in(study, "districts", names, "district")
