import pyogrio
import pytest
from pytest import approx

import iwlt_gis
from tests.network.maps import BOAT, X, Y, bridge, line, saved, spot, town

KNOWN = {"width_m": 10, "depth_m": 2}


@pytest.fixture(scope="module")
def inspected(tmp_path_factory):
    """A study with one fault of each kind."""
    folder = tmp_path_factory.mktemp("faults")
    study = town(
        waterways=[
            line("main", (0, 0), (1000, 0), **KNOWN),
            line("nearly", (1000.2, 0), (1500, 0), **KNOWN),
            line("apart", (1505, 0), (2000, 0), **KNOWN, hours="by day"),
            line("trap", (200, 0), (200, 300), oneway=1, **KNOWN, closed_to="yacht"),
            line("across", (800, -150), (800, 150), **KNOWN),
            line("unknown", (0, 0), (0, -500)),
        ],
        structures=[
            bridge("placeholder", 100, clearance_m=99),
            bridge("decimal", 300, clearance_m=2150),
            bridge("astray", 500, 70, clearance_m=2),
            bridge("junction", 200, clearance_m=2),
        ],
        satellites=[
            spot("far", 600, -400),
            spot("between", 780, 21),
            spot("007", 400),
            spot("007", 450),
            spot(None, 9),
        ],
        streets=[line("street", (0, 10), (1000, 10)), line("dead end", (500, 10), (500, 40), oneway_drive=1)],
        customers=[spot("on foot", 600, 170), spot("lost", 600, 900)],
    )
    return iwlt_gis.inspect(saved(study, folder), folder / "findings.gpkg")


def found(inspected, kind):
    return [finding for finding in inspected.figures["findings"] if finding["kind"] == kind]


@pytest.mark.parametrize(
    ("kind", "layer", "ids"),
    [
        ("near_miss", "waterways", {"main"}),
        ("gap", "waterways", {"apart"}),
        ("crossing", "waterways", {"across"}),
        ("cut_off", "waterways", {"apart", "across"}),
        ("one_way_trap", "waterways", {"trap"}),
        ("one_way_trap", "streets", {"dead end"}),
        ("unknown_class", "waterways", {"trap"}),
        ("unreadable", "waterways", {"apart"}),
        ("placeholder", "structures", {"placeholder"}),
        ("implausible_value", "structures", {"decimal"}),
        ("not_joined", "structures", {"astray"}),
        ("doubtful_join", "structures", {"junction"}),
        ("doubtful_join", "satellites", {"between"}),
        ("not_joined", "satellites", {"far"}),
        ("not_joined", "customers", {"lost"}),
        ("far_join", "customers", {"on foot"}),
    ],
)
def test_each_fault_is_found_in_one_run(inspected, kind, layer, ids):
    assert {finding["id"] for finding in found(inspected, kind) if finding["layer"] == layer} == ids


def test_empty_and_duplicate_ids_are_named(inspected):
    messages = " ".join(finding["message"] for finding in found(inspected, "renamed"))
    assert "007" in messages
    assert "was empty" in messages


def test_a_gap_is_shown_where_it_is(inspected):
    (gap,) = found(inspected, "gap")
    assert "5.0 m" in gap["message"]
    assert (gap["x"], gap["y"]) == approx((X + 1502.5, Y), abs=0.01)


def test_the_share_with_unknown_limits_is_by_length(inspected):
    assert inspected.figures["unverified_share"] == approx(500 / (1000 + 499.8 + 495 + 300 + 300 + 500))


def test_the_findings_are_a_table_and_map_layers(inspected):
    def layer(name):
        return pyogrio.read_dataframe(inspected.output, layer=name)

    assert layer("findings")["message"].tolist() == [finding["message"] for finding in inspected.figures["findings"]]
    assert layer("finding_lines").query("kind == 'gap'").length.tolist() == approx([5])
    assert layer("connectors").query("id == 'on foot' and network == 'cycle'").length.tolist() == approx([160])
    assert layer("unverified")["id"].tolist() == ["unknown"]


def test_a_sound_study_has_no_findings(tmp_path):
    study = town(
        waterways=[line("W", (0, 0), (500, 0), **KNOWN), line("stub", (250, 0), (250, -12), **KNOWN)],
        satellites=[spot("Q", 400, 4)],
        streets=[line("S", (0, 10), (500, 10))],
        customers=[spot("shop", 300, 15)],
    )
    assert iwlt_gis.inspect(saved(study, tmp_path), tmp_path / "findings.gpkg").figures["findings"] == []


def test_an_empty_study_is_inspected_too(tmp_path):
    result = iwlt_gis.inspect(saved(town(depots=[]), tmp_path), tmp_path / "findings.csv")
    assert {finding["layer"] for finding in found(result, "empty_layer")} >= {"waterways", "streets", "depots"}


def test_a_place_far_from_every_street_network_is_one_finding(inspected):
    (lost,) = (finding for finding in found(inspected, "not_joined") if finding["id"] == "lost")
    assert "The same holds for cycle and drive." in lost["message"]


def test_groups_count_their_findings_and_those_that_change_an_answer_come_first(inspected):
    findings, groups = inspected.figures["findings"], inspected.figures["groups"]
    assert sum(group["count"] for group in groups) == len(findings)
    for group in groups:
        own = findings[group["first"] : group["first"] + group["count"]]
        assert {(each["code"], each["layer"]) for each in own} == {(group["code"], group["layer"])}
        assert group["title"] != "Other findings"
    matters = [group["changes_answer"] for group in groups]
    assert matters == sorted(matters, reverse=True)


def test_a_cut_off_canal_changes_an_answer_only_if_a_quay_lies_on_it(tmp_path):
    study = town(
        waterways=[
            line("main", (0, 0), (1000, 0), **KNOWN),
            line("ditch", (0, 500), (300, 500), **KNOWN),
            line("dock", (0, 900), (300, 900), **KNOWN),
        ],
        structures=[bridge("odd", 100, 500, clearance_m=99)],
        satellites=[spot("Q", 100, 904)],
    )
    findings = iwlt_gis.inspect(saved(study, tmp_path)).figures["findings"]
    assert {each["id"]: each["changes_answer"] for each in findings if each["id"]} == {
        "dock": True,
        "ditch": False,
        "odd": False,
    }


def test_businesses_beyond_the_streets_are_one_finding_that_shows_them_all(tmp_path):
    study = town(
        waterways=[line("W", (0, 0), (500, 0), **KNOWN)],
        satellites=[spot("Q", 400, 4)],
        streets=[line("S", (0, 10), (500, 10))],
        customers=[spot("near", 300, 15), *(spot(f"C{n}", 50 * n, 2000) for n in range(40))],
    )
    result = iwlt_gis.inspect(saved(study, tmp_path), tmp_path / "findings.gpkg")
    (finding,) = result.figures["findings"]
    assert finding["message"].startswith("40 of the 41 businesses lie outside")
    assert len(pyogrio.read_dataframe(result.output, layer="finding_points")) == 40


def test_a_canal_drawn_twice_is_the_one_finding_and_classes_may_be_listed_with_spaces(tmp_path):
    study = town(
        waterways=[
            *(line(name, (0, 0), (250, 0), **KNOWN) for name in ("W1", "W1 again")),
            line("W2", (250, 0), (500, 0), **KNOWN, closed_to="boat barge"),
        ],
        structures=[bridge("B", 250, clearance_m=2)],
        vessel_classes=[{"name": name, **BOAT} for name in ("boat", "barge")],
    )
    findings = iwlt_gis.inspect(saved(study, tmp_path)).figures["findings"]
    assert [each["code"] for each in findings if each["id"]] == ["duplicate"]
