"""The parts of the plugin that need no QGIS, under PyQt6. Like QGIS 4, we offer that as ``qgis.PyQt``."""

import sys
from types import ModuleType

import PyQt6.QtCore

sys.modules["qgis"] = ModuleType("qgis")
sys.modules["qgis.PyQt"] = PyQt6
sys.modules["qgis.PyQt.QtCore"] = PyQt6.QtCore
