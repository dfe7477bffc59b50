from iwlt_gis.catalogue.commands import *
