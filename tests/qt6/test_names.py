import ast
from importlib import import_module
from pathlib import Path

PLUGIN = Path(__file__).resolve().parents[2] / "plugin"
# Qt 6 moved these, and qgis.PyQt offers them in their old place too.
MOVED = {"QAction": "QtGui", "QActionGroup": "QtGui", "QShortcut": "QtGui"}


def missing_in(file):
    tree = ast.parse(file.read_text(encoding="utf-8"))
    imported = {}
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("qgis.PyQt."):
            for alias in node.names:
                module = import_module(f"PyQt6.{MOVED.get(alias.name, node.module.rpartition('.')[2])}")
                imported[alias.asname or alias.name] = getattr(module, alias.name, None)
    yield from (name for name, thing in imported.items() if thing is None)
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute):
            first, *rest = ast.unparse(node).partition("(")[0].split(".")
            thing = imported.get(first)
            for name in rest if thing is not None else ():
                if not hasattr(thing, name):
                    yield ast.unparse(node)
                    break
                thing = getattr(thing, name)
            if node.attr in ("exec_", "print_"):
                yield node.attr


def test_every_name_of_qt_that_the_plugin_uses_is_in_qt_6():
    assert [(file.name, name) for file in PLUGIN.rglob("*.py") for name in missing_in(file)] == []


def test_an_unscoped_enum_would_be_noticed(tmp_path):
    (tmp_path / "old.py").write_text("from qgis.PyQt.QtCore import Qt\nQt.AlignLeft")
    assert list(missing_in(tmp_path / "old.py")) == ["Qt.AlignLeft"]
