"""The stated limits, in a process that is short of memory and time: a refusal that came late would end it."""

import io
import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import iwlt_gis
from iwlt_gis.core.geopackage import read_layer
from tests.safety.every_command import edit
from tests.systems import resource_limits

resource = resource_limits()

MEMORY_BYTES, CPU_SECONDS = 1_000_000_000, 120
REFUSALS = {
    "matrix town.gpkg -o x.csv --from places.csv --to places.csv": "20,000,000",
    "matrix town.gpkg -o x.xlsx --from places.csv --to places.csv": "1,048,575",
    "matrix town.gpkg -o x.gpkg --from places.csv --to places.csv": "250,000",
    "sweep town.gpkg bijvoet -o x.gpkg --days 1000000000": "200,000",
    "design town.gpkg -o x.gpkg --days 1000000000": "from 1 to 100",
    "appraise town.gpkg endless.toml -o x.gpkg": "100",
    "stress plan.gpkg -o x.gpkg --runs 100001": "100,000",
    "stress plan.gpkg -o x.gpkg --sailing-delay nan": "--sailing-delay is nan",
    "compare plan.gpkg plan.gpkg -o x.gpkg --reruns 1000000": "0 to 100",
    "check other.gpkg": "limit of 2 GB",
    "solve 400.json -o x.json --method milp": "the limit is 346",
    "solve 400.json -o x.json --method benders": "the limit is 346",
    "solve 4999.json -o x.json --method alns-bp": "up to 4,000 orders",
    "plan crowded.gpkg -o x.gpkg --method alns-bp --set demand.chance=1": "up to 4,000 orders",
    "solve 5001.json -o x.json": "5,000",
    "plan town.gpkg -o x.gpkg --set demand.scale=1e12": "100,000",
    "plan town.gpkg -o x.gpkg --workers 100000": "workers is 100,000",
    "plan town.gpkg -o x.gpkg --seconds -1": "seconds is -1",
    "reach town.gpkg -o x.gpkg --set vessel_classes.small.air_draught_m=1e9": "Give it in metres",
    "solve 4999.json -o x.json": "not enough memory",
}
RUN_EACH = """
import sys
from iwlt_gis.cli.app import app
for line in sys.argv[1:]:
    print(app(line.split(), standalone_mode=False))
"""


def crowd_of(count):
    shops = read_layer("town.gpkg", "customers").sample(count, replace=True, random_state=0)
    shops[["geometry"]].assign(id=range(count)).to_file("crowd.geojson")
    return "crowd.geojson"


def write_large_inputs():
    Path("places.csv").write_text("id,lon,lat\n" + "".join(f"p{n},5.{n:06},52.1\n" for n in range(5000)))
    Path("endless.toml").write_text("days = 1000000000\n[options.Boats]\n")
    iwlt_gis.build("crowded.gpkg", recipe="recipe.toml", customers=crowd_of(4100))
    instance = json.loads(Path("instance.json").read_text())
    for name, count in (("400", 400), ("4999", 4996), ("5001", 4998)):
        customers = [instance["customers"][0] | {"id": f"c{n}", "x": n / 100} for n in range(count)]
        Path(f"{name}.json").write_text(json.dumps(instance | {"customers": customers}))
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("records.npy", b"")
        archive.getinfo("records.npy").file_size = 2_000_000_001
    edit("other.gpkg", "UPDATE iwlt_blobs SET value = ?", packed.getvalue())


def capped():
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, MEMORY_BYTES))
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))


def test_each_refusal_is_one_message_and_status_2():
    write_large_inputs()
    command = [sys.executable, "-c", RUN_EACH, *REFUSALS]
    one_thread = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}  # each would take its share of the memory
    done = subprocess.run(command, capture_output=True, text=True, preexec_fn=capped, env=one_thread, check=False)
    errors = [line for line in done.stderr.splitlines() if not line.startswith("Warning: ")]
    assert done.stdout.split() == ["2"] * len(REFUSALS), done.stderr
    assert [error for error, words in zip(errors, REFUSALS.values(), strict=True) if words not in error] == []
    assert not list(Path().glob("x.*"))
