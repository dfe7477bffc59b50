"""How quickly the dock answers on Amsterdam: ``python scripts/benchmark/window.py [--qgis PROGRAM]``."""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

from scripts.package import ROOT
from scripts.window.amsterdam import worked_recipe_in
from scripts.window.start import run_in_window

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--qgis", type=Path, help="the QGIS program")
    parser.add_argument("--study", type=Path, help="the study of the worked recipe, if it has been built")
    parser.add_argument("--seconds", type=int, default=2, help="how long each plan may search")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        study = options.study or Path(scratch, "amsterdam.gpkg")
        if options.study is None:
            recipe = worked_recipe_in(Path(scratch))
            subprocess.run([sys.executable, "-m", "iwlt_gis", "build", "-o", study, "--recipe", recipe], check=True)
        sys.exit(
            run_in_window(ROOT / "scripts/window/measure.py", [study.resolve(), options.seconds], qgis=options.qgis)
        )
