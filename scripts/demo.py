"""Build and plan the generated sample town, and draw its map. Sets up its own environment first."""

import argparse
import subprocess
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from scripts.environment import ROOT, run_inside

# Five quays with a worker each: left free to, the search serves so small a town from one.
SETTINGS = ["--set", "satellites.count=5", "--set", "satellites.max_staff=1", "--set", "staffing=fixed"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=ROOT / "demo", help="where the files go")
    folder = parser.parse_args().folder
    run_inside()
    town, study, plan, picture = (folder / name for name in ("town", "town.gpkg", "plan.gpkg", "plan.png"))
    for command in (
        ["sample", town],
        ["build", "--recipe", town / "recipe.toml", "-o", study],
        ["plan", study, "--preset", "horeca-crews", *SETTINGS, "--seconds", "10", "-o", plan],
        ["check", plan],
        ["export", plan, "-o", picture],
    ):
        print("\n$ iwlt", *command, flush=True)
        if status := subprocess.run([sys.executable, "-m", "iwlt_gis", *command], check=False).returncode:
            sys.exit(status)
    print(f"\nThe map is {picture}. Open {plan} in QGIS to explore the day.")


if __name__ == "__main__":
    main()
