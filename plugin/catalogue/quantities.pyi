from iwlt_gis.catalogue.quantities import *
