from iwlt_gis.catalogue.kpis import *
