"""How long the report, the letter and the web map take: ``python scripts/benchmark/report.py [CITY ...]``."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
import warnings
import zipfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

import iwlt_gis
from scripts.benchmark.studies import RECIPES, study_in
from scripts.benchmark.tables import print_headings, print_row
from scripts.package import TOP_FOLDER, package
from scripts.window.start import QUIET_PROFILE, find_qgis, qgis_variables

CITIES = ("town", "amsterdam", "venice")


def study_of(city: str, folder: Path) -> Path:
    if city != "town":
        return study_in(folder, city)
    iwlt_gis.sample(folder / "sample")
    iwlt_gis.build(folder / "town.gpkg", recipe=folder / "sample" / "recipe.toml")
    return folder / "town.gpkg"


def results_of(city: str, folder: Path, seconds: float) -> dict[str, Path]:
    """The report's inputs, from the manual's proposal. Those that an earlier run kept are used again."""
    files = {name: folder / f"{name.lower()}.gpkg" for name in ("APPRAISAL", "REACH")}
    if not all(file.exists() for file in files.values()):
        study = study_of(city, folder)
        iwlt_gis.appraise(study, RECIPES / f"{city}-proposal.toml", files["APPRAISAL"], seconds=seconds)
        iwlt_gis.reach(study, files["REACH"])
    return files


class QgisProcess:
    """With the plugin's zip in a profile of its own."""

    def __init__(self, qgis: Path, profiles: Path) -> None:
        self._program = qgis.with_name("qgis_process")
        own = {"QGIS_CUSTOM_CONFIG_PATH": str(profiles), "QT_QPA_PLATFORM": "offscreen", "IWLT_PYTHON": sys.executable}
        self._variables = qgis_variables(qgis) | own
        settings = profiles / "profiles/default/QGIS/QGIS3.ini"
        settings.parent.mkdir(parents=True)
        settings.write_text(QUIET_PROFILE.format(locale="en_US"))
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
    outputs = {"OUTPUT": pdf, "LETTER": pdf.with_suffix(".docx"), "WEB_MAP": pdf.with_suffix(".html")}
    pairs = [f"{name}={file}" for name, file in (files | outputs).items()]
    pages = json.loads(process("--json", "run", "iwlt:report", "--", *pairs))["results"]["PAGES"]
    wall_s = time.perf_counter() - started
    after = os.times()
    cpu_s = after.children_user + after.children_system - before.children_user - before.children_system
    return [str(pages), f"{pdf.stat().st_size / 1e6:.1f}", f"{cpu_s:.0f}", f"{wall_s:.0f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cities", nargs="*", default=CITIES, help=", ".join(CITIES))
    parser.add_argument("--qgis", type=Path, help="the QGIS program")
    parser.add_argument("--seconds", type=float, default=2, help="how long each plan may search")
    parser.add_argument("--keep", type=Path, help="a folder for the results and reports")
    options = parser.parse_args()
    warnings.simplefilter("ignore", iwlt_gis.IwltWarning)
    with tempfile.TemporaryDirectory() as scratch:
        process = QgisProcess(options.qgis or find_qgis(with_process=True), Path(scratch, "profiles"))
        print_headings("City", "Pages", "MB", "CPU s", "Wall s")
        for city in options.cities:
            folder = (options.keep or Path(scratch)).resolve() / city
            folder.mkdir(parents=True, exist_ok=True)
            files = results_of(city, folder, options.seconds)
            print_row(city, *measure(process, files, folder / "report.pdf"))


if __name__ == "__main__":
    main()
