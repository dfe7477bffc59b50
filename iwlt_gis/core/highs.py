"""What every model that is handed to HiGHS needs."""

import highspy
import numpy as np
from numpy.typing import ArrayLike


def new_model() -> highspy.Highs:
    """Silent, and on one core."""
    model = highspy.Highs()
    model.silent()
    set_options(model, threads=1)
    return model


def run(model: highspy.Highs) -> None:
    """HiGHS keeps the threads of its first run in a process, and refuses a later one that asks for another number."""
    if model.run() == highspy.HighsStatus.kError:
        highspy.Highs.resetGlobalScheduler(True)
        model.run()


def set_options(model: highspy.Highs, **options: bool | int | float | str | None) -> None:
    """An option that is None keeps its default."""
    for name, value in options.items():
        if value is not None:
            model.setOptionValue(name, value)


def make_integer(model: highspy.Highs, columns: ArrayLike) -> None:
    indices = np.asarray(columns, dtype=np.int32)
    model.changeColsIntegrality(len(indices), indices, np.full(len(indices), highspy.HighsVarType.kInteger))


def has_solution(model: highspy.Highs) -> bool:
    return bool(model.getInfo().primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible)


def is_optimal(model: highspy.Highs) -> bool:
    return bool(model.getModelStatus() == highspy.HighsModelStatus.kOptimal)
