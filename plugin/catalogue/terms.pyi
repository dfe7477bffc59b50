from iwlt_gis.catalogue.terms import *
