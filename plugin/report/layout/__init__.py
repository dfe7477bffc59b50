"""Pages as QGIS print layouts, and those as files."""
