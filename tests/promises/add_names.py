"""Add what is new to ``public_names.txt``: ``python -m tests.promises.add_names``. It never takes a name out."""

import json
import sys
import tempfile
from pathlib import Path

from tests.promises.promised import LIST


def offered_by_processing():
    from scripts.window.start import run_in_window

    with tempfile.TemporaryDirectory() as scratch:
        found = Path(scratch, "names.json")
        run_in_window(Path(__file__), [found])
        return json.loads(found.read_text(encoding="utf-8"))


def add(offered):
    listed = {(kind, name): members for kind, name, *members in map(str.split, LIST.read_text("utf-8").splitlines())}
    for kind, name, *members in offered:
        listed[kind, name] = list(dict.fromkeys([*listed.get((kind, name), ()), *members]))
    kinds = [kind for kind, _ in listed]
    in_order = sorted(listed, key=lambda key: kinds.index(key[0]))
    LIST.write_text("".join(" ".join([*key, *listed[key]]) + "\n" for key in in_order), encoding="utf-8")


if __name__ == "__main__":
    if "qgis" in sys.modules:
        from tests.promises import processing_names

        Path(sys.argv[1]).write_text(json.dumps(list(processing_names.offered())), encoding="utf-8")
    else:
        from tests.promises import engine_names

        add([*engine_names.offered(), *offered_by_processing()])
