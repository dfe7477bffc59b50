"""What all our algorithms share: their names, their help, and running the engine under Processing's feedback."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from qgis.core import QgsProcessingAlgorithm, QgsProcessingException, QgsProcessingFeedback
from qgis.PyQt.QtGui import QIcon

from ..catalogue.choices import GROUPS
from ..catalogue.messages import tr
from ..engine.child import Cancelled, EngineError
from ..engine.locations import PLUGIN_DIR
from ..engine.runner import Event, run_command

ICON_FILE = PLUGIN_DIR / "icon.svg"


class Algorithm(QgsProcessingAlgorithm):
    command = ""
    title = ""  # this and the description are marked, and translated when shown
    group_id = ""
    description = ""

    def createInstance(self) -> Algorithm:
        return type(self)()

    def name(self) -> str:
        return self.command

    def displayName(self) -> str:
        return tr(self.title)

    def groupId(self) -> str:
        return self.group_id

    def group(self) -> str:
        return tr(GROUPS[self.group_id])

    def shortHelpString(self) -> str:
        return tr(self.description)

    def icon(self) -> QIcon:
        return QIcon(str(ICON_FILE))


def run_with_feedback(arguments: Sequence[object], feedback: QgsProcessingFeedback) -> Event:
    """The result event of ``iwlt ARGUMENTS``."""
    last_message = ""

    def show(event: Event) -> None:
        nonlocal last_message
        if event["event"] == "warning":
            feedback.pushWarning(event["message"])
            return
        feedback.setProgress(event["percent"])
        if event["message"] != last_message:
            last_message = event["message"]
            feedback.setProgressText(last_message)

    result = run_command(arguments, show, feedback.isCanceled)
    feedback.pushInfo(result["summary"])
    return result


@contextmanager
def as_processing_error(feedback: QgsProcessingFeedback) -> Iterator[None]:
    try:
        yield
    except Cancelled:
        raise QgsProcessingException(tr("Cancelled.")) from None
    except EngineError as error:
        if error.details:
            feedback.pushDebugInfo(error.details)
        advice = tr("Open Plugins > IWLT Planner > Engine, or set IWLT_PYTHON.") if error.needs_set_up else ""
        raise QgsProcessingException(f"{error} {advice}".strip()) from None
