import json
import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pyogrio
import pytest
from pytest import approx

import iwlt_gis
from iwlt_gis import to_networkx
from tests.network.maps import bridge, frame, line, saved, spot, town

FIELDS = "vessel_class from_id to_id distance_m duration_min unverified_m blocked_by blocked_limit needed_m available_m"


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """The boat reaches quay 007 but not B, beyond a low bridge. The street beside them is one-way for cars."""
    layers = town(
        waterways=[line("W", (0, 0), (1000, 0), name="Café <&> gracht")],
        structures=[bridge("low", 600, clearance_m=1.8)],
        satellites=[spot("007", 300, 5), spot("B", 900, 5)],
        streets=[line("S", (0, 10), (1000, 10), oneway_drive=1)],
        customers=[spot("shop", 350, 15)],
    )
    return saved(layers, tmp_path_factory.mktemp("matrix"))


def test_csv_has_a_row_for_each_ordered_pair_with_its_distance_or_blocker(study, tmp_path):
    table = pd.read_csv(iwlt_gis.matrix(study, tmp_path / "m.csv").output, dtype={"from_id": str, "to_id": str})
    assert list(table.columns[:10]) == FIELDS.split()
    rows = table.set_index(["from_id", "to_id"])
    assert len(rows) == 6
    assert rows.loc[("D", "007"), "distance_m":"unverified_m"].tolist() == [300, 3, 300]
    assert np.isnan(rows.loc[("D", "B"), "distance_m"])
    assert rows.loc[("D", "B"), "blocked_by":"available_m"].tolist() == ["low", "clearance_m", 2, 1.8]


def test_settings_change_the_matrix(study, tmp_path):
    result = iwlt_gis.matrix(study, tmp_path / "m.csv", overrides=["water_level_m=-0.2"])
    assert result.figures["classes"] == {"boat": {"pairs": 6, "unreachable": 0}}


def test_xlsx_adds_a_square_sheet_for_each_class(study, tmp_path):
    output = iwlt_gis.matrix(study, tmp_path / "m.xlsx", classes=["boat", "walk"]).output
    sheets = pd.read_excel(output, sheet_name=None, index_col=0, dtype=object)
    assert list(sheets) == ["matrix", "boat", "walk"]
    assert list(sheets["boat"].columns) == list(sheets["boat"].index) == ["D", "007", "B"]
    np.testing.assert_array_equal(sheets["boat"].loc["D"].astype(float), [0, 300, np.nan])


def test_a_geopackage_has_each_route_as_a_line_and_each_blocker_as_a_point(study, tmp_path):
    output = iwlt_gis.matrix(study, tmp_path / "m.gpkg").output
    routes = pyogrio.read_dataframe(output, layer="routes")
    np.testing.assert_allclose(routes.length, routes["distance_m"])
    blockers = pyogrio.read_dataframe(output, layer="blockers")
    assert blockers[["id", "pairs", "geometry"]].to_numpy().tolist() == [["low", 4, spot("", 600)["geometry"]]]


def test_two_points_from_other_files_give_one_route_or_its_reason(study, tmp_path):
    frame([spot("here", 100)]).to_crs(4326).to_file(tmp_path / "a.geojson")
    frame([spot("there", 800)]).to_file(tmp_path / "b.gpkg")
    ends = {"origins": tmp_path / "a.geojson", "destinations": tmp_path / "b.gpkg"}
    boat, cart = iwlt_gis.matrix(study, tmp_path / "m.gpkg", classes=["boat", "walk"], **ends).figures["routes"]
    assert 'bridge "low"' in boat["reason"]
    assert (cart["from_id"], cart["to_id"], cart["distance_m"]) == ("here", "there", approx(700, abs=0.1))


def test_a_layer_of_the_study_can_be_one_side(study, tmp_path):
    result = iwlt_gis.matrix(study, tmp_path / "m.csv", classes=["drive"], destinations=f"{study}|layername=customers")
    assert [(row["from_id"], row["distance_m"], row["blocked_limit"]) for row in result.figures["routes"]] == [
        ("007", 50, None),
        ("B", None, "not_connected"),
    ]


@pytest.mark.parametrize(
    ("output", "options", "words"),
    [
        ("m.csv", {"classes": ["baot"]}, 'Did you mean "boat"'),
        ("m.csv", {"by": "speed"}, "distance"),
        ("m.txt", {}, ".xlsx"),
        ("m.csv", {"origins": "nowhere.gpkg"}, "does not exist"),
    ],
)
def test_a_bad_option_is_refused_and_nothing_is_written(study, tmp_path, output, options, words):
    with pytest.raises(iwlt_gis.InputError, match=words):
        iwlt_gis.matrix(study, tmp_path / output, **options)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("count", "suffix"), [(4500, "csv"), (1100, "xlsx"), (600, "gpkg")])
def test_a_matrix_past_the_limit_of_its_file_type_is_refused(study, tmp_path, count, suffix):
    frame([spot(f"p{n}", n / 5) for n in range(count)]).to_file(many := tmp_path / "many.gpkg")
    with pytest.raises(iwlt_gis.InputError, match=f"{count * (count - 1):,} rows"):
        iwlt_gis.matrix(study, tmp_path / f"m.{suffix}", origins=many, destinations=many)


def test_a_water_matrix_needs_no_streets_but_a_street_matrix_does(tmp_path):
    study = saved(town(waterways=[line("W", (0, 0), (99, 0))], satellites=[spot("Q", 99)]), tmp_path)
    assert iwlt_gis.matrix(study, tmp_path / "m.csv").figures["rows"] == 2
    with pytest.raises(iwlt_gis.InputError, match="no streets"):
        iwlt_gis.matrix(study, tmp_path / "m.csv", classes=["walk"])


def test_the_program_takes_the_flags_and_loads_nothing_heavy(study, tmp_path):
    flags = ["-o", tmp_path / "m.csv", "--class", "boat", "--by", "time", "--set", "margins.air_m=0", "--json"]
    command = [sys.executable, "-X", "importtime", "-m", "iwlt_gis", "matrix", study, *flags]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert json.loads(done.stdout.splitlines()[-1])["rows"] == 6
    assert not {"numba", "osmnx", "matplotlib", "ortools"} & set(done.stderr.split())


def test_the_multimodal_graph_leads_from_the_depot_to_the_door(study):
    graph = to_networkx(study)
    assert nx.shortest_path_length(graph, "depot:D", "customer:shop", weight="length_m") == approx(350)
    assert {network for _, _, network in graph.edges(data="network")} >= {"boat", "walk", "cycle", "drive"}


def test_a_street_graph_has_an_edge_for_each_direction_allowed(study):
    assert nx.has_path(to_networkx(study, "cycle"), "satellite:B", "satellite:007")
    assert not nx.has_path(to_networkx(study, "drive"), "satellite:B", "satellite:007")


def test_graphml_reads_back_as_the_same_graph(study, tmp_path):
    result = iwlt_gis.graph(study, tmp_path / "boat.graphml", network="boat")
    graph = nx.read_graphml(result.output, force_multigraph=True)
    assert {"nodes": len(graph), "edges": graph.number_of_edges()} == result.figures
    assert nx.shortest_path_length(graph, "depot:D", "satellite:007", weight="length_m") == approx(300)
    assert not nx.has_path(graph, "depot:D", "satellite:B")
    assert "Café <&> gracht" in {name for _, _, name in graph.edges(data="name")}
