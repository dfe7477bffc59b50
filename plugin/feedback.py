"""Run the engine under the feedback of QGIS, which shows progress and can cancel."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.core import QgsProcessingFeedback

from .engine.runner import Event, run_command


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
