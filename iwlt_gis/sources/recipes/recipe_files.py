"""A recipe on disk, and the paths in it, which are relative to it."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.files import PathLike, read_settings
from iwlt_gis.sources.recipes.recipe import Recipe, parse_recipe


def read_recipe(path: PathLike) -> Recipe:
    """A TOML or JSON recipe, with its paths made usable from here."""

    def beside_recipe(file: str) -> str:
        if not file.strip():
            remedy = tr('Fill in each file = "", or take its section out.')
            raise InputError(tr("A file name is empty."), remedy, path, code="invalid-recipe")
        if any(letter < " " for letter in file):
            cause = tr(
                "In the file name {name}, a backslash was read as the start of a special letter.", name=repr(file)
            )
            raise InputError(cause, tr("Write / between folders."), path, code="invalid-recipe")
        return str(Path(path).parent / file.replace("\\", "/"))

    written = parse_recipe(read_settings(path), path).settings()
    return parse_recipe(map_paths(written, beside_recipe), path)


def relative_path(source: str, folder: Path) -> str:
    """The source as a recipe in this folder would name it."""
    file, bar, layer = source.partition("|")
    try:
        return Path(os.path.relpath(Path(file).resolve(), folder.resolve())).as_posix() + bar + layer
    except ValueError:  # on another drive
        return source


def files_of(recipe: Recipe) -> list[str]:
    files: list[str] = []
    map_paths(recipe.settings(), files.append)
    return files


def map_paths(settings: Any, change: Callable[[str], object], key: str = "") -> Any:
    """A recipe's settings, or part of them, with ``change`` applied to each file name."""
    if key in ("file", "area"):
        return change(settings)
    if isinstance(settings, list):
        return [map_paths(item, change) for item in settings]
    # The keys under these four are the planner's own words.
    if isinstance(settings, dict) and key not in ("fields", "where", "aliases", "businesses"):
        return {inner: map_paths(item, change, inner) for inner, item in settings.items()}
    return settings
