from iwlt_gis.catalogue.choices import *
