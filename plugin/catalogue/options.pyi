from iwlt_gis.catalogue.options import *
