"""The engine's catalogue, read in place. The stubs beside this file tell mypy so."""

from pathlib import Path

PLUGIN_DIR = Path(__file__).resolve().parent.parent
# The zip holds the engine's source in a folder of its own; a checkout, beside the plugin.
SOURCE_DIR = PLUGIN_DIR / "bundled" if (PLUGIN_DIR / "bundled").is_dir() else PLUGIN_DIR.parent

__path__.append(str(SOURCE_DIR / "iwlt_gis" / "catalogue"))
