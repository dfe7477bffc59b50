"""The objects that we use of OpenStreetMap."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import geopandas as gpd
import shapely

from iwlt_gis.sources.osm.tags.reader import TagReader, Tags
from iwlt_gis.sources.values.crs import WGS84

CREDIT = "© OpenStreetMap contributors (ODbL)"

LonLat = tuple[float, float]
Row = dict[str, object]  # a feature, by the names of the study's fields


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
    has_too_many_buildings: bool = False  # so that they were left out
    _readers: dict[str, TagReader] = field(default_factory=dict)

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
        return shapely.LineString([self.places[node] for node in nodes])

    def lines(self, ways: Iterable[int]) -> list[shapely.LineString]:
        """As much of these ways as the file holds."""
        return [self.line(run) for way in ways if way in self.ways for run in self.runs(self.ways[way])]

    def way_reader(self, way: Way) -> TagReader:
        """One for each object, since several layers read it: a lock is a waterway and a structure."""
        return self._reader(f"w{way.id}", way.tags)

    def node_reader(self, node: int) -> TagReader:
        return self._reader(f"n{node}", self.node_tags.get(node, {}))

    def _reader(self, name: str, tags: Tags) -> TagReader:
        if name not in self._readers or self._readers[name].tags is not tags:
            self._readers[name] = TagReader(name, tags)
        return self._readers[name]


def frame_of(rows: list[Row]) -> gpd.GeoDataFrame:
    return gpd.GeoDataFrame(rows, crs=WGS84) if rows else gpd.GeoDataFrame(geometry=[], crs=WGS84)
