"""What all our algorithms share: their names, their help, and how they fail."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from qgis.core import QgsProcessingAlgorithm, QgsProcessingFeedback
from qgis.PyQt.QtGui import QIcon

from ..catalogue import PLUGIN_DIR
from ..catalogue.choices import GROUPS
from ..catalogue.messages import tr
from ..compat import ProcessingException
from ..engine.child import Cancelled, EngineError
from ..feedback import run_with_feedback as run_with_feedback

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


@contextmanager
def as_processing_error(feedback: QgsProcessingFeedback) -> Iterator[None]:
    try:
        yield
    except Cancelled:
        raise ProcessingException(tr("Cancelled.")) from None
    except EngineError as error:
        if error.details:
            feedback.pushDebugInfo(error.details)
        advice = tr("Open Plugins > IWLT Planner > Engine, or set IWLT_PYTHON.") if error.needs_set_up else ""
        raise ProcessingException(f"{error} {advice}".strip()) from None
