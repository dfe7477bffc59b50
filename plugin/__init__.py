"""IWLT Planner for QGIS. It imports only ``qgis`` and the standard library; the engine runs in its own process."""

from typing import Any


def classFactory(iface: Any) -> Any:
    from qgis.core import QgsApplication

    from .catalogue.messages import follow_host_language

    follow_host_language(QgsApplication.locale())
    from .main import IwltPlanner

    return IwltPlanner(iface)
