"""Build the generated sample town, plan and draw a day, and appraise two options. Sets up its own environment first."""

import argparse
import subprocess
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from scripts.environment import ROOT, run_inside

PROPOSAL = ROOT / "docs/recipes/town-proposal.toml"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=ROOT / "demo", help="where the files go")
    folder = parser.parse_args().folder
    run_inside()
    town = folder / "town"
    study = folder / "town.gpkg"
    plan = folder / "plan.gpkg"
    picture = folder / "plan.png"
    appraisal = folder / "appraisal.gpkg"
    for command in (
        ["sample", town],
        ["build", "--recipe", town / "recipe.toml", "-o", study],
        ["plan", study, "--preset", "city", "--seconds", "5", "-o", plan],
        ["check", plan],
        ["export", plan, "-o", picture],
        ["appraise", study, PROPOSAL, "--seconds", "2", "-o", appraisal],
    ):
        print("\n$ iwlt", *command, flush=True)
        if status := subprocess.run([sys.executable, "-m", "iwlt_gis", *command], check=False).returncode:
            sys.exit(status)
    print(f"\nThe day's map is {picture}. The figures behind the advice are in {appraisal}, which opens in QGIS.")


if __name__ == "__main__":
    main()
