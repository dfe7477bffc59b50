"""Lines as a graph, and shortest paths over it, on water and on land alike."""
