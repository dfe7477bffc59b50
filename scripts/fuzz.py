"""Feed mangled input to the parsers that we wrote, and report any crash or hang.

python scripts/fuzz.py hours --seconds 600
"""

import argparse
import ast
import datetime
import random
import re
import sys
import tempfile
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path

import pandas as pd

from iwlt_gis.core import hours
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.hours_grammar import HOURS_PATTERN, SPACES_PATTERN
from iwlt_gis.sources import osm
from iwlt_gis.sources.formats.layers import read_source
from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.osm.data import OsmData, Way
from iwlt_gis.sources.osm.streets import osm_streets
from iwlt_gis.sources.osm.structures.layer import osm_structures
from iwlt_gis.sources.osm.waterways import osm_waterways
from iwlt_gis.sources.values.coordinates import located, parse_ordinate
from iwlt_gis.sources.values.thousands import settled_thousands
from iwlt_gis.sources.values.times import on_local_clock, parse_times, time_columns
from iwlt_gis.sources.values.units import header_unit, parse_quantity

HANG_SECONDS = 2.0  # of CPU, for one input

HOURS = (
    "07:00-11:00, 20:00-02:00",
    "ma t/m vr 7u30-11u en za 8-10 uur",
    "Mo-Fr 7am-3:30 p.m.; Sa[1],PH 10:00+; Su off",
    'Apr 1-Oct 31: Mo-Su sunrise-26:00 "by arrangement"; 2026 Dec 25-26 off; Nov-Feb 29 0800-1600',
    'week 01-53/2 Mo, (sunrise+01:00)-12:00 (except Su); easter off; Nov 01-Mar 31; Sa,Su; du lun au ven 7~9 || "call"',
    "24/7; mar-sab 12:00-13:00 chiuso",
    "tussen 7 en 11 (ma-vr), before 9am and after 7\u202fpm on weekends; Sunday: open 24 hours.",
)
NUMBERS = ("2,5 m", "1.234,56", "8'2\"", "5 knots;7.5 t", "€ 1.200", "-1e3 cm", "1 200 000", "unlimited")
PLACES = (
    "1°54'36\"W",
    "N52 28.5",
    "-4:53:43,2",
    "121000",
    "SRID=4326;POINT Z (4.9 52.4 1)",
    "POLYGON ((0 0,1 1,1 0,0 0))",
)
TIMES = (
    "2012-01-31T01:00:00+01:00",
    "31/01/2012 1.00",
    "1-gen-83 24:00",
    "Mon 01/31/2012 11:59 PM GMT",
    "201201310100",
)
TABLES = (
    'id,name,clearance_m,lon,lat\n007,"Écluse, nord",2.5,4.9,52.4\n8,Brücke,,4.8,52.3\nTotal,,2.5,,\n',
    "sep=;\nSurvey 2024\n\nid;Demand (m3);wkt\r\n1;1.200,5;POINT (1 2)\r\n;;\r\n",
    'x\ty\t\tx\n1\t2\t"a\nb"\t3\n',
)
CONDITIONS = ("no @ (Mo-Fr 07:00-11:00)", "delivery @ (06:00-11:00 AND weight>7.5); none @ destination", "3.5 @ wet")
STRAYS = "0123456789 .,:;-+@()[]\"'°/\\\n\r\t\x00eE\u00a0\u202f−²٣İßſK\ufeff\U0001f6a4"


def mangled(chance: random.Random, seeds: tuple[str, ...]) -> str:
    text = chance.choice(seeds)
    for _ in range(chance.choice((0, 1, 1, 2, 3, 8))):
        start = chance.randint(0, len(text))
        end = min(start + chance.choice((0, 1, 1, 2, 5, 20)), len(text))
        donor = chance.choice(seeds)
        piece = donor[chance.randrange(len(donor)) :][: chance.randint(1, 15)]
        repeated = text[start:end] * chance.choice((2, 3, 40, 400))
        text = text[:start] + chance.choice(("", chance.choice(STRAYS), piece, repeated, piece.upper())) + text[end:]
    return text


def try_hours(chance: random.Random) -> None:
    text = mangled(chance, HOURS)
    in_the_form = re.match(HOURS_PATTERN, re.sub(SPACES_PATTERN, " ", text).strip())
    assert hours.is_hours(text) == bool(in_the_form), f"the edit form disagrees on {text!r}"
    date = datetime.date(2026, 1, 1) + datetime.timedelta(days=chance.randrange(1000))
    assert all(opens < closes for opens, closes in hours.openings(text, date, (0, 2880)))
    hours.hours_doubt(text)
    hours.openings(hours.all_but(text), date, (0, 2880))


def try_numbers(chance: random.Random) -> None:
    cells = [mangled(chance, NUMBERS) for _ in range(3)]
    for unit in ("", "m", "t", "km/h", "min"):
        parse_quantity(cells[0], unit)
        header_unit(cells[1], unit)
    settled_thousands(pd.DataFrame({"a": cells}, dtype=object), "a", may_be_large=True)


def try_coordinates(chance: random.Random) -> None:
    cells = [mangled(chance, PLACES) for _ in range(4)]
    parse_ordinate(cells[0])
    located(pd.DataFrame({"lon": cells[:2], "lat": cells[2:]}, dtype=object), None, None, None, "")


def try_times(chance: random.Random) -> None:
    cells = pd.Series([mangled(chance, TIMES) for _ in range(3)], dtype=object)
    time_columns(pd.DataFrame({"date": cells, "time": cells}))
    on_local_clock(parse_times(cells, ""), chance.choice((None, "+01:00")), "Europe/Rome")


def try_tables(chance: random.Random) -> None:
    raw = mangled(chance, TABLES).encode(chance.choice(("utf-8", "utf-8-sig", "utf-16", "cp1252")), "replace")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "table.csv")
        file.write_bytes(raw[: chance.randint(0, len(raw))] if chance.random() < 0.1 else raw)
        read_source(file)


@cache
def tag_words() -> tuple[str, ...]:
    """Every key and value that our OpenStreetMap code names."""
    trees = (ast.parse(file.read_text("utf-8")) for file in Path(osm.__file__).parent.rglob("*.py"))
    texts = {node.value for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Constant)}
    words = {word for text in texts if isinstance(text, str) and text.islower() for word in text.split()}
    return tuple(sorted(word for word in words if re.fullmatch("[a-z_:]+", word)))


def try_tags(chance: random.Random) -> None:
    def tags(**given: str) -> dict[str, str]:
        keys = (chance.choice(tag_words()) + chance.choice(("", "", ":conditional", ":forward")) for _ in range(40))
        values = (tag_words(), ("yes", "no", "-1"), NUMBERS, HOURS, CONDITIONS)
        return {key: mangled(chance, chance.choice(values))[:255] for key in keys} | given

    places = {1: (4.9, 52.4), 2: (4.901, 52.4), 3: (4.902, 52.4), 4: (4.9005, 52.399), 5: (4.9005, 52.401)}
    ways = {
        1: Way(1, [1, 2, 3], tags(waterway="canal")),
        2: Way(2, [4, 5, 3], tags(highway="residential", bridge="yes")),
    }
    data = OsmData(places, {2: tags(**{"seamark:type": "bridge"}), 5: tags(barrier="gate")}, ways)
    waterways = osm_waterways(data, Notes())
    layers = [osm_streets(data, Notes()), waterways]
    if len(waterways):
        layers.append(osm_structures(data, waterways.to_crs(28992), Notes()))
    for layer in layers:
        for column in (name for name in layer.columns if "hours" in name):
            assert all(map(hours.is_hours, layer[column].dropna())), f"unreadable {column}: {layer[column].tolist()}"


TARGETS: dict[str, Callable[[random.Random], None]] = {
    "hours": try_hours,
    "numbers": try_numbers,
    "coordinates": try_coordinates,
    "times": try_times,
    "tables": try_tables,
    "tags": try_tags,
}


def fuzz(target: str, seconds: float, first_seed: int) -> int:
    """Returns the number of distinct faults. Each is printed with the seed that repeats it."""
    faults = set()
    seed = first_seed
    deadline = time.monotonic() + seconds
    while seed == first_seed or time.monotonic() < deadline:
        started = time.process_time()
        try:
            with suppress(InputError):
                TARGETS[target](random.Random(seed))
            assert seed == first_seed or time.process_time() - started < HANG_SECONDS, "it hangs"
        except (KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # a panic in a Rust library is no Exception
            where = traceback.extract_tb(error.__traceback__)[-1]
            if (where.filename, where.lineno) not in faults:
                faults.add((where.filename, where.lineno))
                print(f"--seed {seed}", traceback.format_exc(), sep="\n", flush=True)
        seed += 1
    print(f"{target}: {seed - first_seed:,} inputs, {len(faults)} faults, {time.process_time():.0f} s of CPU")
    return len(faults)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("target", choices=TARGETS)
    parser.add_argument("--seconds", type=float, default=600)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    sys.exit(bool(fuzz(arguments.target, arguments.seconds, arguments.seed)))
