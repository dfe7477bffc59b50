from iwlt_gis.catalogue.place_names import *
