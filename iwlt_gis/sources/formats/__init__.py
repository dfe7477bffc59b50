"""Files, archives and sheets, read as they were saved."""
