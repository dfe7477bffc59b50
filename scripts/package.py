"""Make the plugin's zip, with the engine's source inside: ``python scripts/package.py [FOLDER]``."""

import argparse
import configparser
import zipfile
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TOP_FOLDER = "iwlt_planner"
PLACES = {
    "plugin": "",
    "metadata.txt": "metadata.txt",
    "LICENSE": "LICENSE",
    "iwlt_gis": "bundled/iwlt_gis",
    "data": "bundled/data",
    "pyproject.toml": "bundled/pyproject.toml",
}


def version() -> str:
    metadata = configparser.ConfigParser()
    metadata.read(ROOT / "metadata.txt", encoding="utf-8")
    return metadata["general"]["version"]


def contents() -> Iterator[tuple[Path, Path]]:
    """Each file, and its name in the zip."""
    for name, place in PLACES.items():
        source = ROOT / name
        for file in [source] if source.is_file() else sorted(source.rglob("*")):
            inside = file.relative_to(source)
            if file.is_file() and not any(part == "__pycache__" or part.startswith(".") for part in inside.parts):
                yield file, Path(TOP_FOLDER, place, inside)


def package(folder: Path = ROOT / "dist") -> Path:
    """The same sources always give the same bytes."""
    folder.mkdir(parents=True, exist_ok=True)
    target = folder / f"{TOP_FOLDER}-{version()}.zip"
    with zipfile.ZipFile(target, "w") as archive:
        for file, name in contents():
            entry = zipfile.ZipInfo(name.as_posix())
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, file.read_bytes(), zipfile.ZIP_DEFLATED)
    return target


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=ROOT / "dist")
    print(package(parser.parse_args().folder))
