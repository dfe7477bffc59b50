from iwlt_gis.catalogue.colours import *
