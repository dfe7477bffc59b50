"""``iwlt graph``: a study's networks as GraphML."""

from iwlt_gis.commands.result import Result
from iwlt_gis.core import events
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.kinds import stamp
from iwlt_gis.core.outputs import checked_output, staged
from iwlt_gis.model.scenario_loading import Overrides
from iwlt_gis.network.export import MULTIMODAL, to_networkx, write_graphml


def graph(
    study: PathLike,
    output: PathLike,
    *,
    network: str = MULTIMODAL,
    preset: str | None = None,
    scenario: PathLike | None = None,
    overrides: Overrides | None = None,
) -> Result:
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
    target = checked_output(output, "graph", inputs=[study, scenario], suffixes=[".graphml"])
    events.progress("Building the graph", 0.1)
    built = to_networkx(study, network, preset=preset, scenario=scenario, overrides=overrides)
    built.graph["creator"] = stamp("graph")
    events.progress("Writing GraphML", 0.5)
    with staged(target) as draft:
        write_graphml(built, draft)
    figures = {"nodes": built.number_of_nodes(), "edges": built.number_of_edges()}
    return Result(target, f"{network}: {figures['nodes']:,} nodes and {figures['edges']:,} directed edges.", figures)
