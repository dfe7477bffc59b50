from iwlt_gis.catalogue.messages import *
