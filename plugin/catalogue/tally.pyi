from iwlt_gis.catalogue.tally import *
