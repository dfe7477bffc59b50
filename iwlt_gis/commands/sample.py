"""``iwlt sample``: a generated canal town to try things on."""

from pathlib import Path

from iwlt_gis.commands.result import Result
from iwlt_gis.core.errors import InputError, listed
from iwlt_gis.core.files import PathLike
from iwlt_gis.sources.town.files import FILES, is_town, write_town


def sample(folder: PathLike) -> Result:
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
        raise InputError(f"The sample would overwrite {listed(present)}.", "Choose an empty folder.", target)
    write_town(target)
    recipe = target / "recipe.toml"
    summary = f'A generated canal town. Next: iwlt build -o town.gpkg --recipe "{recipe}"'
    return Result(target, summary, {"recipe": str(recipe), "files": list(FILES)})
