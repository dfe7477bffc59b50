"""Take the manual's pictures: ``python scripts/screenshots.py tutorial|amsterdam [--qgis PROGRAM]``."""

import argparse
import sys
import tempfile
from pathlib import Path

from PIL import Image

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from scripts.package import ROOT
from scripts.window.start import run_in_window

SERIES = {"tutorial": ["tutorial-*.png"], "amsterdam": ["qgis-*.png", "report-*.png"]}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("series", choices=SERIES)
    parser.add_argument("--qgis", type=Path, help="the QGIS program")
    options = parser.parse_args()
    # Not the window's own temporary folder: QGIS would mark every layer as a scratch layer.
    with tempfile.TemporaryDirectory() as studies:
        arguments = [options.series, ROOT / "docs/images", studies]
        status = run_in_window(ROOT / "scripts/window/pictures.py", arguments, qgis=options.qgis)
    for file in (file for pattern in SERIES[options.series] for file in (ROOT / "docs/images").glob(pattern)):
        # The octree keeps the rare colours of a window's legend, but would merge a page's land with its paper.
        method = Image.Quantize.MEDIANCUT if file.name.startswith("report") else Image.Quantize.FASTOCTREE
        Image.open(file).convert("RGB").quantize(method=method, dither=Image.Dither.NONE).save(file, optimize=True)
    sys.exit(status)
