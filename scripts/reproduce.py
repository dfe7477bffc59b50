"""Run again the command that left a bug's file: ``scripts/reproduce.py iwlt-bug-….zip FOLDER``.

The inputs are unpacked into the folder, and every path in the command is moved there.
"""

import argparse
import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path, PureWindowsPath


def moved(argument: str, files: Path) -> str:
    """The run may have been on any system, and Windows' rules read both kinds of path."""
    flag, equals, value = argument.rpartition("=")
    path = PureWindowsPath(value)
    return f"{flag}{equals}{files.joinpath(*path.parts[1:])}" if path.root else argument


def reproduce(bug_file: Path, folder: Path) -> int:
    with zipfile.ZipFile(bug_file) as archive:
        archive.extractall(folder)
    run = json.loads((folder / "run.json").read_text(encoding="utf-8"))
    files = folder.resolve() / "files"
    working_folder = Path(moved(run["folder"], files))
    arguments = [moved(argument, files) for argument in run["arguments"]]
    for path in (working_folder, *(working_folder / one.rpartition("=")[2] for one in arguments)):
        if not Path(os.path.normpath(path)).is_relative_to(files):  # an unpacked zip holds no links
            sys.exit(f"The command names {path}, which lies outside {files}. Read run.json, and run it by hand.")
    working_folder.mkdir(parents=True, exist_ok=True)
    print("iwlt", *arguments, flush=True)
    # -P, or a module among the planner's files would be imported.
    return subprocess.run([sys.executable, "-P", "-m", "iwlt_gis", *arguments], cwd=working_folder).returncode


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bug_file", type=Path)
    parser.add_argument("folder", type=Path)
    options = parser.parse_args()
    sys.exit(reproduce(options.bug_file, options.folder))
