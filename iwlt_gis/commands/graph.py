"""``iwlt graph``: a study's networks as GraphML."""

from typing import TypedDict

import networkx as nx

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.commands.result import Result
from iwlt_gis.core import events
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.outputs import checked_output, staged
from iwlt_gis.model.scenario_loading import Overrides
from iwlt_gis.network.export import MULTIMODAL, networkx_graph, write_graphml
from iwlt_gis.study.fleet import study_scenario
from iwlt_gis.study.study import Study, read_study


class GraphFigures(TypedDict):
    nodes: int
    edges: int


def graph(
    study: PathLike,
    output: PathLike,
    *,
    network: str = MULTIMODAL,
    preset: str | None = None,
    scenario: PathLike | None = None,
    overrides: Overrides | None = None,
) -> Result[GraphFigures]:
    """Write one network, or all of them joined at the places, as GraphML. ``to_networkx`` gives it in memory.

    Parameters
    ----------
    study
        The study, a GeoPackage made by ``build``.
    output
        The ``.graphml`` file to write.
    network
        A vessel class, a street vehicle, ``walk``, ``cycle``, ``drive`` or ``multimodal``.
    preset, scenario
        A preset's name or a scenario file, for its classes, margins and water level. Default: the study's fleet.
    overrides
        Scenario keys to change, as ``KEY=VALUE`` texts or a dictionary.

    Returns
    -------
    Result
        Its figures are ``nodes`` and ``edges``.
    """
    target = checked_output(output, inputs=[study, scenario], suffixes=[".graphml"])
    events.progress(tr("Building the graph"), 0.1)
    built = to_networkx(study, network, preset=preset, scenario=scenario, overrides=overrides)
    events.progress(tr("Writing GraphML"), 0.5)
    with staged(target) as draft:
        write_graphml(built, draft)
    figures = GraphFigures(nodes=built.number_of_nodes(), edges=built.number_of_edges())
    summary = tr("{network}: {nodes:,d} nodes and {edges:,d} directed edges.", network=network, **figures)
    return Result(target, summary, figures)


def to_networkx(
    study: PathLike | Study,
    network: str = MULTIMODAL,
    *,
    preset: str | None = None,
    scenario: PathLike | None = None,
    overrides: Overrides | None = None,
) -> nx.MultiDiGraph:
    """One network of a study, or all of them joined at the places.

    Parameters
    ----------
    study
        The study, a GeoPackage made by ``build``.
    network
        A vessel class, a street vehicle, ``walk``, ``cycle`` or ``drive``; or ``multimodal``, for every vessel class
        and those three.
    preset, scenario, overrides
        As for ``matrix``.

    Returns
    -------
    networkx.MultiDiGraph
        An edge for each direction that may be travelled, with ``network``, ``mode``, ``id``, ``name``, ``length_m``,
        ``duration_min`` and ``geometry``. Nodes have ``x`` and ``y``. A place is a node named like ``satellite:Q7``,
        tied to each network by edges whose ``mode`` is ``connector`` and whose length counts as 0.
    """
    city = study if isinstance(study, Study) else read_study(study)
    rules = study_scenario(city, preset=preset, file=scenario, overrides=overrides, loads=False)
    return networkx_graph(city, rules, network)
