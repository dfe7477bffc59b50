import bz2
import gzip
import json

import osmium
import pytest

from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.osm.overpass import from_overpass
from iwlt_gis.sources.osm.streets import osm_streets
from iwlt_gis.sources.osm.waterways import osm_waterways
from tests.sources.city import noted, values
from tests.sources.osm_files import as_json, as_xml, elements, spot
from tests.sources.osm_maps import tags

ROAD, CANAL = {"highway": "residential"}, {"waterway": "canal", "name": "Gracht"}
WATER = ([5, 1005, 2005, 3005, 4005, 5005], CANAL)


def build(city, ways, nodes=None, **more):
    return city.build(osm=city.text("map.osm", as_xml(elements(ways, nodes, **more))))


def rows(make, ways, nodes=None):
    return make(from_overpass({"elements": elements(ways, nodes)}, ""), Notes())


@pytest.mark.parametrize(
    ("text", "modes", "oneways"),
    [
        ("highway=residential oneway=yes oneway:bicycle=no", "walk cycle drive", [0, 1]),
        ("highway=residential oneway=-1", "walk cycle drive", [-1, -1]),
        ("highway=residential oneway=yes cycleway:left=opposite_lane", "walk cycle drive", [0, 1]),
        ("highway=primary_link junction=roundabout", "walk cycle drive", [1, 1]),
        ("highway=motorway", "drive", [1, 1]),
        ("highway=service access=private", "", [0, 0]),
        ("highway=service access=no foot=yes motor_vehicle=delivery", "walk drive", [0, 0]),
        ("highway=pedestrian bicycle=dismount", "walk", [0, 0]),
        ("highway=pedestrian access=delivery", "walk cycle drive", [0, 0]),
        ("highway=pedestrian motor_vehicle=no motor_vehicle:conditional=delivery@(7-11)", "walk cycle drive", [0, 0]),
        ("highway=footway access=yes", "walk", [0, 0]),
        ("highway=footway bicycle=yes", "walk cycle", [0, 0]),
        ("highway=steps bicycle=yes", "walk", [0, 0]),
    ],
)
def test_tags_decide_who_may_use_a_street_and_which_way(text, modes, oneways):
    street = rows(osm_streets, [([1, 2], tags(text))]).iloc[0]
    assert [mode for mode in ("walk", "cycle", "drive") if street[mode]] == modes.split()
    assert [street["oneway_cycle"], street["oneway_drive"]] == oneways


def test_ways_are_cut_at_shared_nodes_and_a_flyover_is_not(city):
    ways = [([1, 501, 901], ROAD), ([500, 501, 509], ROAD), ([700, 709], {**ROAD, "bridge": "yes", "maxweight": "3,5"})]
    streets = build(city, ways)["streets"]
    assert values(streets, "id") == ["w1-1", "w1-2", "w2-1", "w2-2", "w3"]
    assert values(streets, "level") == [0, 0, 0, 0, 1]
    assert streets["max_weight_t"][4] == 3.5


def test_a_missing_node_leaves_a_gap_and_no_shortcut(city):
    study = build(city, [([1, 2, 99], ROAD), ([101, 102, 99, 105, 106], ROAD)], lacking=[99])
    assert study["streets"].length.tolist() == pytest.approx([11.1] * 3, abs=0.1)
    assert "node 99" in noted(study, "streets", "skipped")["w1"]


def test_a_bollard_stops_vans_only_where_it_stands(city):
    streets = build(city, [([1, 5, 9], ROAD)], {5: tags("barrier=bollard maxwidth:physical=1.2")})["streets"]
    (barred,) = streets[streets["drive"] == 0].itertuples()
    assert (barred.cycle, barred.max_width_m, round(barred.geometry.length)) == (1, 1.2, 3)
    assert streets.length.sum() == pytest.approx(89, abs=0.2)


@pytest.mark.parametrize(
    ("text", "field", "expected"),
    [
        ("boat=no", "closed", True),
        ("boat=no motorboat=yes", "closed", False),
        ("boat=yes motorboat=no", "closed", True),
        ("tunnel=culvert", "closed", True),
        ("tunnel=culvert boat=yes", "closed", False),
        ("oneway=yes oneway:boat=no", "oneway", 0),
        ("oneway:boat=-1", "oneway", -1),
        ("maxdraft=1.5 maxdraught=2", "max_draught_m", 1.5),
        ("maxwidth=4 width=9", "max_beam_m", 4),
        ("maxspeed=5knots", "speed_limit_kmh", 9.26),
        ("CEMT=II", "profile", "CEMT II"),
        ("CEMT=0", "profile", None),
        ("bridge=aqueduct", "level", 1),
    ],
)
def test_tags_give_a_waterway_its_limits(text, field, expected):
    assert rows(osm_waterways, [([1, 2], CANAL | tags(text))])[field][0] == expected


def test_a_ditch_needs_permission_and_a_turning_point_limits_nothing():
    ways = [([1, 2], tags("waterway=ditch")), ([3, 4], tags("waterway=ditch boat=yes"))]
    found = rows(osm_waterways, ways, {3: tags("waterway=turning_point maxlength=9"), 4: tags("maxdraught=1")})
    assert values(found, "id") == ["w2", "n4"]
    assert (values(found, "max_length_m"), values(found, "max_draught_m")) == ([None, None], [None, 1])


def test_a_mark_and_the_ways_above_it_are_one_bridge(city):
    above = {**ROAD, "bridge": "yes", "maxheight": "4", "name": "Kade"}
    ways = [
        WATER,
        ([1003, 1007], above),
        ([1103, 1107], above),
        ([3003, 3007], {**above, "bridge": "movable"}),
        ([4020, 4030], above),
    ]
    bridges = build(city, ways, {1005: {"seamark:type": "bridge", "seamark:bridge:clearance_height": "1,8"}})[
        "structures"
    ]
    assert values(bridges, "kind") == ["fixed_bridge", "movable_bridge"]
    assert values(bridges, "clearance_m") == [1.8, None]
    assert values(bridges, "name") == ["Kade", "Kade"]


def test_a_lifting_bridge_has_two_clearances(city):
    mark = {
        f"seamark:bridge:{k}": v
        for k, v in tags("category=lifting clearance_height_closed=1 clearance_height_open=5").items()
    }
    bridge = build(city, [WATER], {1005: mark})["structures"].iloc[0]
    assert bridge[["kind", "clearance_m", "open_clearance_m"]].tolist() == ["movable_bridge", 1, 5]


@pytest.mark.parametrize("chamber", [{"lock": "yes"}, {}])
def test_a_lock_counts_once_not_for_each_gate(city, chamber):
    ways = [([5, 1005], CANAL), ([1005, 1505], CANAL | chamber), ([1505, 4005, 5005], CANAL)]
    gate = {"waterway": "lock_gate"}
    structures = build(city, ways, {1005: gate, 1505: gate, 4005: {"waterway": "weir"}})["structures"]
    assert sorted(structures["kind"]) == ["barrier", "lock"]


def test_bridges_are_placed_on_the_city_s_own_canals_only(city):
    elsewhere = {2050: {"seamark:type": "bridge", "seamark:bridge:clearance_height": "1"}}
    file = city.text("map.osm", as_xml(elements([([1003, 1007], {**ROAD, "bridge": "yes"})], elsewhere)))
    wkt = f'wkt_lon_lat\n"LINESTRING ({spot(5)["lon"]} {spot(5)["lat"]}, {spot(5005)["lon"]} {spot(5005)["lat"]})"'
    assert values(city.build(osm=file, waterways=city.text("c.csv", wkt))["structures"], "id") == ["w1"]


TOWN = elements(
    [
        WATER,
        ([7, 5007], ROAD),
        ([110, 210, 212, 112, 110], tags("building=yes tourism=hotel")),
        ([4, 5004, 5006], {}),
        ([5006, 6, 4], {}),
    ],
    {8: tags("amenity=cafe"), 9: tags("amenity=bench"), 4008: tags("shop=bakery")},
    relations=[([4, 5], tags("type=multipolygon natural=water"))],
)


def test_xml_and_json_give_the_same_businesses_and_widths(city):
    study = city.build(osm=city.text("map.osm", as_xml(TOWN)))
    assert values(study["customers"], "kind") == ["cafe", "hotel"]
    assert study["waterways"]["width_m"][0] == pytest.approx(22.25, abs=0.1)
    other = city.build(osm=city.text("map.json", as_json(TOWN)))
    assert all(
        other[name].round(2).to_wkt(rounding_precision=2).equals(study[name].round(2).to_wkt(rounding_precision=2))
        for name in ("customers", "streets", "waterways")
    )
    assert (other.about["data_date"], other.about["credits"]) == ("2024-05-06", ["© OpenStreetMap contributors (ODbL)"])


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("MAP.OSM", as_xml(TOWN).encode()),
        ("map", as_xml(TOWN).encode("utf-8-sig")),
        ("map.osm.gz", gzip.compress(as_xml(TOWN).encode())),
        ("map.bz2", bz2.compress(as_xml(TOWN).encode())),
        ("interpreter.txt", as_json(TOWN).encode("utf-16")),
        ("texts.json", json.dumps(json.loads(as_json(TOWN), parse_int=str, parse_float=str)).encode()),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_is_read_by_its_content_whatever_its_name(city, name, content):
    (city.folder / name).write_bytes(content)
    study = city.build(osm=city.folder / name)
    assert (values(study["customers"], "id"), values(study["waterways"], "id")) == (["n8", "w3"], ["w1"])


def test_a_path_with_accents_is_read_without_handing_it_to_osmium(city, monkeypatch):
    """On Windows, osmium finds no such path."""
    sources = []
    read = osmium.FileProcessor
    monkeypatch.setattr(osmium, "FileProcessor", lambda source, kinds: sources.append(source) or read(source, kinds))
    (city.folder / "Données").mkdir()
    assert values(city.build(osm=city.text("Données/São João.osm", as_xml(TOWN)))["waterways"], "id") == ["w1"]
    assert {type(source) for source in sources} == {osmium.io.FileBuffer}


def test_what_was_deleted_in_the_editor_stays_out(city):
    text = as_xml(TOWN).replace('<node id="8"', "<node id='8' action='delete'")
    study = city.build(osm=city.text("map.osm", text.replace('<way id="2"', '<way action="delete" id="2"')))
    assert (values(study["customers"], "id"), len(study["streets"]), len(study["waterways"])) == (["w3"], 0, 1)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("m.osm", as_xml(TOWN).replace('lon="4.9', 'lon="4,9')),
        ("m.osm", as_xml(TOWN).replace('id="1"', 'id="x"')),
        ("m.json", as_json(TOWN).replace('"lon": 4.9,', '"lon": null,')),
        ("m.json", as_json(TOWN).replace('"lon": 4.9,', '"lon": NaN,')),
    ],
    ids=["comma", "id", "null", "NaN"],
)
def test_a_number_that_is_none_is_refused(city, name, text):
    assert name in city.refusal(osm=city.text(name, text))


def test_a_reply_with_geometry_in_its_ways_is_read(city):
    way = {"type": "way", "id": 1, "tags": CANAL, "geometry": [spot(0), spot(9)]}
    assert city.build(waterways=city.text("w.json", as_json([way])))["waterways"].length[0] == pytest.approx(
        100, abs=0.2
    )


def test_a_recipe_chooses_the_businesses_and_lays_a_table_over_the_canals(city):
    city.text("map.osm", as_xml(TOWN))
    city.text("limits.csv", "name,max_beam_m\ngracht,4\n")
    study = city.cook(
        osm={"file": "map.osm", "businesses": {"shop": True}}, waterways={"join": {"file": "limits.csv", "on": "name"}}
    )
    assert (values(study["customers"], "kind"), values(study["waterways"], "max_beam_m")) == (["bakery"], [4])


def test_a_box_cuts_a_file_to_size(city):
    study = city.build(osm=city.text("map.osm", as_xml(TOWN)), bbox="4.899,52.37,4.9001,52.372")
    assert values(study["customers"], "id") == ["n8"]


def test_a_saved_partial_reply_is_refused(city):
    remark = "runtime error: Query timed out"
    assert "timed out" in city.refusal(osm=city.text("m.json", as_json(TOWN, remark=remark)))
    assert "timed out" in city.refusal(
        osm=city.text("m.osm", as_xml(TOWN).replace("</osm>", f"<remark>{remark}</remark></osm>"))
    )
