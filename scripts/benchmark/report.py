"""How long the council report takes through qgis_process: ``python scripts/benchmark/report.py [CITY ...]``."""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
import warnings
import zipfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

import iwlt_gis
from scripts.benchmark.tables import print_headings, print_row
from scripts.package import ROOT, TOP_FOLDER, package
from scripts.window.start import find_qgis, qgis_variables

CITIES = ("town", "amsterdam", "venice")
REAL_DATA = ROOT.parent / "shared" / "cities"


def study_of(city: str, folder: Path) -> Path:
    if city == "town":
        iwlt_gis.sample(folder / "sample")
        recipe = folder / "sample" / "recipe.toml"
    else:
        shutil.copytree(ROOT / "docs" / "recipes", folder, dirs_exist_ok=True)
        for name in (city, "as-saved"):
            (folder / name).symlink_to(REAL_DATA / name)
        recipe = folder / f"{city}.toml"
    iwlt_gis.build(folder / f"{city}.gpkg", recipe=recipe)
    return folder / f"{city}.gpkg"


def results_of(city: str, folder: Path, satellites: int, seconds: float) -> dict[str, Path]:
    """The report's inputs. The baseline is trucks or, where they serve nothing, the city's own carts."""
    study = study_of(city, folder)
    files = {name: folder / f"{name.lower()}.gpkg" for name in ("PLAN", "BASELINE", "REACH", "STRESS")}
    iwlt_gis.plan(study, files["PLAN"], overrides={"satellites.count": satellites}, seconds=seconds, workers=1)
    iwlt_gis.reach(study, files["REACH"])
    iwlt_gis.stress(files["PLAN"], files["STRESS"])
    for system in ("trucks", "light"):
        rival = iwlt_gis.plan(study, files["BASELINE"], overrides={"system": system}, seconds=seconds / 2, workers=1)
        if rival.figures["kpis"]["served_share"]:
            break
    return files


class QgisProcess:
    """With the plugin's zip in a profile of its own."""

    def __init__(self, qgis: Path, profiles: Path) -> None:
        self._program = qgis.with_name("qgis_process")
        own = {"QGIS_CUSTOM_CONFIG_PATH": str(profiles), "QT_QPA_PLATFORM": "offscreen", "IWLT_PYTHON": sys.executable}
        self._variables = qgis_variables(qgis) | own
        with zipfile.ZipFile(package(profiles)) as archive:
            archive.extractall(profiles / "profiles/default/python/plugins")
        self("plugins", "enable", TOP_FOLDER)

    def __call__(self, *arguments: str) -> str:
        done = subprocess.run(
            [self._program, *arguments], env=self._variables, capture_output=True, text=True, check=False
        )
        if done.returncode:
            sys.exit(done.stdout + done.stderr)
        return done.stdout


def measure(process: QgisProcess, files: dict[str, Path], pdf: Path) -> list[str]:
    before = os.times()
    started = time.perf_counter()
    pairs = [f"{name}={file}" for name, file in {**files, "OUTPUT": pdf}.items()]
    pages = json.loads(process("--json", "run", "iwlt:report", "--", *pairs))["results"]["PAGES"]
    wall_s = time.perf_counter() - started
    after = os.times()
    cpu_s = after.children_user + after.children_system - before.children_user - before.children_system
    return [str(pages), f"{pdf.stat().st_size / 1e6:.1f}", f"{cpu_s:.0f}", f"{wall_s:.0f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cities", nargs="*", default=CITIES, help=", ".join(CITIES))
    parser.add_argument("--qgis", type=Path, help="the QGIS program")
    parser.add_argument("--satellites", type=int, default=12)
    parser.add_argument("--seconds", type=float, default=20, help="how long each plan may search")
    parser.add_argument("--keep", type=Path, help="a new folder for the results and reports")
    options = parser.parse_args()
    warnings.simplefilter("ignore", iwlt_gis.IwltWarning)
    with tempfile.TemporaryDirectory() as scratch:
        process = QgisProcess(options.qgis or find_qgis(with_process=True), Path(scratch, "profiles"))
        print_headings("City", "Pages", "MB", "CPU s", "Wall s")
        for city in options.cities:
            folder = (options.keep or Path(scratch)).resolve() / city
            folder.mkdir(parents=True)
            files = results_of(city, folder, options.satellites, options.seconds)
            print_row(city, *measure(process, files, folder / "report.pdf"))


if __name__ == "__main__":
    main()
