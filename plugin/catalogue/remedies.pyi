from iwlt_gis.catalogue.remedies import *
