"""The peer of street_matrix.py, which runs this in the Python of QGIS and names the folder that they share."""

import json
import sys
import time
from operator import itemgetter
from pathlib import Path

import numpy as np
from qgis.analysis import QgsGraphAnalyzer, QgsGraphBuilder, QgsNetworkDistanceStrategy, QgsVectorLayerDirector
from qgis.core import Qgis, QgsApplication, QgsFeatureRequest, QgsPointXY, QgsVectorLayer


def measure(folder: Path) -> None:
    streets = QgsVectorLayer(str(folder / "streets.gpkg"), "streets", "ogr").materialize(QgsFeatureRequest())
    if streets is None:
        sys.exit("QGIS cannot read the streets.")
    places = [QgsPointXY(x, y) for x, y in np.load(folder / "places.npy")]

    start = time.process_time()
    oneway = streets.fields().indexOf("oneway")
    director = QgsVectorLayerDirector(streets, oneway, "1", "-1", "0", QgsVectorLayerDirector.Direction.DirectionBoth)
    director.addStrategy(QgsNetworkDistanceStrategy())
    builder = QgsGraphBuilder(streets.crs(), False, 0, "NONE")  # no ellipsoid: lengths on the plane, as ours
    tied = director.makeGraph(builder, places)
    graph = builder.graph()
    vertices = [graph.findVertex(point) for point in tied]
    built = time.process_time()
    at_places = itemgetter(*vertices)
    lengths = np.array([at_places(QgsGraphAnalyzer.dijkstra(graph, vertex, 0)[1]) for vertex in vertices])
    times = {"graph_s": built - start, "search_s": time.process_time() - built, "version": Qgis.version()}

    np.save(folder / "lengths.npy", lengths)
    (folder / "times.json").write_text(json.dumps(times))


if __name__ == "__main__":
    application = QgsApplication([], False)
    application.initQgis()
    measure(Path(sys.argv[1]))
    application.exitQgis()
