"""Charts and maps that are drawn without QGIS."""
