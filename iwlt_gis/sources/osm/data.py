"""The objects that we use of OpenStreetMap."""

from dataclasses import dataclass, field

import shapely

CREDIT = "© OpenStreetMap contributors (ODbL)"

Tags = dict[str, str]
LonLat = tuple[float, float]


@dataclass(frozen=True, slots=True)
class Way:
    id: int
    nodes: list[int]
    tags: Tags


@dataclass(frozen=True, slots=True)
class Relation:
    id: int
    ways: list[int]
    tags: Tags


@dataclass
class OsmData:
    places: dict[int, LonLat] = field(default_factory=dict)
    node_tags: dict[int, Tags] = field(default_factory=dict)
    ways: dict[int, Way] = field(default_factory=dict)
    relations: list[Relation] = field(default_factory=list)  # multipolygons only
    date: str | None = None

    def runs(self, way: Way) -> list[list[int]]:
        """The unbroken stretches of a way. Nothing is drawn across a node that the file lacks."""
        runs: list[list[int]] = [[]]
        for node in way.nodes:
            if node not in self.places:
                runs.append([])
            elif runs[-1][-1:] != [node]:
                runs[-1].append(node)
        return [run for run in runs if len(run) > 1]

    def line(self, nodes: list[int]) -> shapely.LineString:
        return shapely.linestrings([self.places[node] for node in nodes])
