"""How a plan's vessels crowd the canals: each stretch's busiest hour, and where two would meet without room to pass."""

from collections.abc import Iterator, Mapping, Sequence

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from iwlt_gis.catalogue.messages import tr_plural
from iwlt_gis.core.hours import format_clock
from iwlt_gis.core.map_layer import map_layer
from iwlt_gis.network.canals.water import WaterNetwork
from iwlt_gis.network.graphs.arrays import Floats, Indices, least_per_group, ranges
from iwlt_gis.results.plans.water.tracks import Track

_MINUTES_AN_EDGE = 1e5  # more than any plan spans, so that one number orders by edge and then by time
_MEETING_FIELDS = {
    **dict.fromkeys(("id", "name", "vessel", "other_vessel"), object),
    **dict.fromkeys(("start_min", "end_min", "width_m", "needed_m"), float),
}


class _Traffic:
    """Every step of every track. There must be tracks."""

    def __init__(self, network: WaterNetwork, tracks: Sequence[Track]) -> None:
        self.network = network
        self.tracks = tracks
        self.track = np.repeat(np.arange(len(tracks)), [len(track.arcs) for track in tracks])
        self.is_against, self.edge = np.divmod(
            np.concatenate([track.arcs for track in tracks]), network.graph.edge_count
        )
        self.start_min: Floats = np.concatenate([track.start_min for track in tracks])
        self.end_min: Floats = np.concatenate([track.end_min for track in tracks])
        self.vessels = [network.scenario.vessel_classes[track.leg.vessel_class] for track in tracks]

    def busiest_hours(self) -> pd.DataFrame:
        """By edge: the hour of the clock in which most vessels enter it, the first of equals, and how many do."""
        hour = (self.start_min // 60).astype(np.intp)
        (edge, hour), count = np.unique([self.edge, hour], axis=1, return_counts=True)
        best = least_per_group(edge, -count, hour)
        return pd.DataFrame({"busiest_hour": hour[best] % 24, "busiest_passages": count[best]}, index=edge[best])

    def _opposed(self) -> tuple[Indices, Indices, Floats]:
        """Pairs of steps that are on one edge at one time, along it and against it; and the share along at which."""
        # A structure has no length, but a vessel is in it for as long as it takes to sail its own.
        hull_min = np.array([0.06 * vessel.length_m / vessel.speed_kmh for vessel in self.vessels])[self.track]
        half_min = np.where(self.network.limits.is_gate[self.edge], hull_min / 2, 0)
        start_min = self.start_min - half_min
        end_min = self.end_min + half_min
        key = self.edge * _MINUTES_AN_EDGE
        along = np.flatnonzero(self.is_against == 0)
        against = np.flatnonzero(self.is_against == 1)
        against = against[np.argsort((key + start_min)[against])]
        longest_min = np.zeros(self.network.graph.edge_count)
        np.maximum.at(longest_min, self.edge, end_min - start_min)
        starts = (key + start_min)[against]
        first = np.searchsorted(starts, (key + start_min - longest_min[self.edge])[along])
        count = np.searchsorted(starts, (key + end_min)[along]) - first
        one = np.repeat(along, count)
        other = against[ranges(first, count)]
        vessel = np.array([track.leg.vessel for track in self.tracks])[self.track]
        meet = (start_min[one] < end_min[other] - 1e-6) & (start_min[other] < end_min[one] - 1e-6)
        meet &= vessel[one] != vessel[other]
        one = one[meet]
        other = other[meet]
        takes_min = end_min - start_min
        return one, other, (end_min[other] - start_min[one]) / (takes_min[one] + takes_min[other])

    def meetings(self) -> tuple[gpd.GeoDataFrame, Indices]:
        """Those in water that is too narrow for both; and the segment of each meeting where the width is unknown."""
        network = self.network
        graph = network.graph
        limits = network.limits
        one, other, share = self._opposed()
        edge = self.edge[one]
        xy = graph.lines.xy_at(graph.start[edge] + share * graph.length_m[edge])
        breadth_m = np.array([vessel.beam_m + 2 * network.scenario.margins.side_m for vessel in self.vessels])
        needed_m = breadth_m[self.track[one]] + breadth_m[self.track[other]]
        width_m = limits.size_m["width_m"][edge]
        in_doubt = ~limits.is_gate[edge] & ~(width_m >= needed_m)
        if in_doubt.any() and (banks := network.banks):
            mapped_m = banks.room_m(xy[in_doubt])
            width_m[in_doubt] = np.fmax(width_m[in_doubt], np.where(mapped_m > 0, mapped_m, np.nan))

        tight = np.flatnonzero(width_m < needed_m - 1e-6)
        # Two that meet at a bridge in a narrow canal meet once.
        tight = tight[
            least_per_group(self.track[one[tight]] * len(self.tracks) + self.track[other[tight]], width_m[tight])
        ]
        minute = (self.start_min[one] + share * (self.end_min - self.start_min)[one])[tight]
        columns = {
            "id": limits.id[edge[tight]],
            "name": limits.name[edge[tight]],
            "vessel": [self.tracks[track].leg.vessel for track in self.track[one[tight]]],
            "other_vessel": [self.tracks[track].leg.vessel for track in self.track[other[tight]]],
            "start_min": minute,
            "end_min": minute,
            "width_m": width_m[tight].round(2),
            "needed_m": needed_m[tight].round(2),
        }
        layer = map_layer(
            pd.DataFrame(columns).astype(_MEETING_FIELDS), shapely.points(xy[tight]), network.places.crs, "Point"
        )
        return layer.sort_values("start_min", ignore_index=True), edge[in_doubt & np.isnan(width_m)]


def traffic_tables(network: WaterNetwork, tracks: Sequence[Track]) -> tuple[pd.DataFrame, gpd.GeoDataFrame]:
    """How crowded each edge in use is, and the meetings without room."""
    traffic = _Traffic(network, tracks)
    meetings, unchecked = traffic.meetings()
    crowding = traffic.busiest_hours()
    counts = np.bincount(unchecked, minlength=network.graph.edge_count)
    return crowding.assign(unchecked_meetings=counts[crowding.index]), meetings


def no_traffic(crs: CRS) -> tuple[pd.DataFrame, gpd.GeoDataFrame]:
    crowding = pd.DataFrame(columns=["busiest_hour", "busiest_passages", "unchecked_meetings"], dtype=int)
    return crowding, map_layer(pd.DataFrame(columns=list(_MEETING_FIELDS)).astype(_MEETING_FIELDS), [], crs, "Point")


def traffic_lines(layers: Mapping[str, pd.DataFrame]) -> Iterator[str]:
    """For the summary of a plan."""
    canals = layers["canal_load"]
    if canals.empty:
        return
    busiest = canals.iloc[int(canals["busiest_passages"].argmax())]
    yield tr_plural(
        "The busiest hour on the water is from {time} on {canal}, with {count} passage.",
        "The busiest hour on the water is from {time} on {canal}, with {count} passages.",
        busiest["busiest_passages"],
        time=format_clock(60 * busiest["busiest_hour"]),
        canal=busiest[["name", "id"]].dropna().iloc[0],
    )
    passages = layers["passages"]
    if waits := int((passages["wait_min"] > 0).sum()):
        yield tr_plural(
            "A vessel waits once for the tide or for opening hours, for {total_min:,.0f} min.",
            "Vessels wait {count} times for the tide or for opening hours, for {total_min:,.0f} min in all.",
            waits,
            total_min=passages["wait_min"].sum(),
        )
    if tight := len(layers["meetings"]):
        yield tr_plural(
            "Vessels would meet once in water too narrow to pass. The plan leaves no time to give way.",
            "Vessels would meet {count} times in water too narrow to pass. The plan leaves no time to give way.",
            tight,
        )
    if unknown := int(canals["unchecked_meetings"].sum()):
        yield tr_plural(
            "Vessels meet once in water of unknown width.",
            "Vessels meet {count} times in water of unknown width.",
            unknown,
        )
