"""A generated city of any size. Size 1 has about Amsterdam's streets, canals, bridges, businesses and quays."""

from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import shapely
from numpy.typing import NDArray

BLOCK_M = 60
CANAL_EVERY_BLOCKS = 6
BLOCKS_AT_SIZE_1 = 62
ORIGIN = np.array([120_000.0, 480_000.0])
PER_SIZE = {"customers": 1700, "satellites": 60, "structures": 290, "water": 1, "street": 5}

Points = NDArray[np.float64]


def _grid_lines(nodes: Points) -> Points:
    """The ends of the lines between neighbours in a square array of points."""
    pairs = (np.stack([nodes[:-1], nodes[1:]], axis=2), np.stack([nodes[:, :-1], nodes[:, 1:]], axis=2))
    return np.concatenate([pair.reshape(-1, 2, 2) for pair in pairs])


def _square(ticks: Points) -> Points:
    return np.asarray(np.stack(np.meshgrid(ticks, ticks), axis=-1) + ORIGIN)


def _beside(lines: Points, count: int, offset_m: float, rng: np.random.Generator) -> NDArray[np.object_]:
    start, end = lines[rng.integers(len(lines), size=count)].transpose(1, 0, 2)
    along = (end - start) / np.linalg.norm(end - start, axis=1, keepdims=True)
    on_the_line = start + rng.uniform(0.1, 0.9, (count, 1)) * (end - start)
    return np.asarray(shapely.points(on_the_line + offset_m * along[:, ::-1]))


def write_city(folder: Path, size: int) -> dict[str, Path]:
    """The source files, by the layer that each supplies."""
    rng = np.random.default_rng(0)
    blocks = round(BLOCKS_AT_SIZE_1 * size**0.5)
    corners = _square(np.arange(blocks + 1.0) * BLOCK_M)
    whole = _grid_lines(corners + rng.uniform(-8, 8, corners.shape))
    middles = whole.mean(axis=1) + rng.uniform(-2, 2, (len(whole), 2))
    streets = np.concatenate([np.stack([whole[:, 0], middles], axis=1), np.stack([middles, whole[:, 1]], axis=1)])
    oneway = np.tile(rng.choice([0, 1, -1], len(whole), p=[0.8, 0.1, 0.1]), 2)
    canals = _grid_lines(_square(np.arange(0.5, blocks, CANAL_EVERY_BLOCKS) * BLOCK_M))
    count = {key: number * size for key, number in PER_SIZE.items()}
    layers: dict[str, tuple[Any, dict[str, Any]]] = {
        "streets": (shapely.linestrings(streets), {"oneway_drive": oneway}),
        "waterways": (
            shapely.linestrings(canals),
            {"width_m": rng.choice([4.0, 9.0, 20.0], len(canals), p=[0.1, 0.4, 0.5]), "depth_m": 2.4},
        ),
        "structures": (
            _beside(canals, count["structures"], 0, rng),
            {"kind": "fixed_bridge", "clearance_m": rng.uniform(1.8, 3.5, count["structures"]).round(2)},
        ),
        "customers": (_beside(streets, count["customers"], 6, rng), {}),
        "satellites": (_beside(canals, count["satellites"], 8, rng), {}),
        "depots": (
            np.concatenate([_beside(canals, count["water"], 8, rng), _beside(streets, count["street"], 6, rng)]),
            {"kind": ["water"] * count["water"] + ["street"] * count["street"]},
        ),
    }
    for name, (shapes, fields) in layers.items():
        ids = [f"{name[:2].upper()}{number}" for number in range(len(shapes))]
        gpd.GeoDataFrame({"id": ids, **fields}, geometry=shapes, crs=28992).to_file(folder / f"{name}.gpkg")
    return {name: folder / f"{name}.gpkg" for name in layers}
