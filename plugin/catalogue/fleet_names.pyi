from iwlt_gis.catalogue.fleet_names import *
