"""Moved to the catalogue."""

from iwlt_gis.catalogue.colours import *  # noqa: F403
