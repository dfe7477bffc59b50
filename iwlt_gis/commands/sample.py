"""``iwlt sample``: a generated canal town to try things on."""

from pathlib import Path
from typing import TypedDict

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.commands.result import Result
from iwlt_gis.core.errors import InputError, listed
from iwlt_gis.core.files import PathLike
from iwlt_gis.sources.town.files import FILES, is_town, write_town


class SampleFigures(TypedDict):
    recipe: str
    files: list[str]


def sample(folder: PathLike) -> Result[SampleFigures]:
    """Write the sample town's source files and its ``recipe.toml``.

    Parameters
    ----------
    folder
        Made if it does not exist. No file in it is replaced; an earlier sample gets back the files that it lacks.

    Returns
    -------
    Result
        Its figures are ``recipe``, the recipe's path, and ``files``.
    """
    target = Path(folder)
    present = [name for name in FILES if (target / name).exists()]
    if present and not is_town(target):
        cause = tr("The sample would overwrite {files}.", files=listed(present))
        raise InputError(cause, tr("Choose an empty folder."), target, code="would-overwrite")
    write_town(target)
    recipe = target / "recipe.toml"
    command = f'iwlt build -o town.gpkg --recipe "{recipe}"'
    summary = tr("A generated canal town. Next: {command}", command=command)
    return Result(target, summary, {"recipe": str(recipe), "files": list(FILES)})
