"""Small files to build studies from: one canal of a kilometre, and what a test lays over it."""

from dataclasses import replace

import geopandas as gpd
import pytest
import tomli_w
from pyproj import Transformer
from shapely import LineString, Point

import iwlt_gis
from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.recipes.recipe import Recipe
from iwlt_gis.sources.recipes.recipe_files import read_recipe
from iwlt_gis.study.building.assembly import assemble
from iwlt_gis.study.building.options import with_options
from iwlt_gis.study.study import read_study

X, Y = 121_000, 487_000
lon_lat = Transformer.from_crs(28992, 4326, always_xy=True).transform


def line(*points):
    return LineString([(X + x, Y + y) for x, y in points])


def point(x, y=0):
    return Point(X + x, Y + y)


class City:
    def __init__(self, folder):
        self.folder, self.output, self.warnings = folder, folder / "study.gpkg", []
        self.canal = self.layer("canal.gpkg", [line((0, 0), (1000, 0))], id=["W1"])

    def layer(self, file, shapes, crs=28992, **columns):
        gpd.GeoDataFrame(columns, geometry=shapes, crs=28992).to_crs(crs).to_file(self.folder / file)
        return self.folder / file

    def text(self, file, text, encoding="utf-8"):
        (self.folder / file).write_bytes(text.encode(encoding))
        return self.folder / file

    def build(self, **options):
        """The study as read back, with its notes. The waterways are the one canal, unless something supplies others."""
        if not options.keys() & {"recipe", "osm", "bbox", "place", "area"}:
            options.setdefault("waterways", self.canal)
        self.warnings.clear()
        with iwlt_gis.listening(lambda event: event["event"] == "warning" and self.warnings.append(event["message"])):
            iwlt_gis.build(self.output, **options)
        return read_study(self.output, strict=False)

    def read(self, recipe=None, fields=(), crs=(), reference_level_m=None, **files):
        """As ``build`` gives it for files, in a third of the time: the study is not written."""
        whole = read_recipe(recipe) if recipe else Recipe(waterways=str(self.canal))
        notes = Notes()
        study = assemble(with_options(whole, files, {}, fields, crs, reference_level_m=reference_level_m), notes)
        self.warnings[:] = [note.message() for note in notes.entries]
        return replace(study, notes=notes.frame(study.crs))

    def cook(self, **recipe):
        return self.read(recipe=self.text("recipe.toml", tomli_w.dumps({"waterways": "canal.gpkg", **recipe})))

    def refusal(self, how=None, **options):
        self.warnings.clear()
        with pytest.raises(iwlt_gis.InputError) as caught:
            (how or self.build)(**options)
        assert not self.output.exists()
        assert not self.warnings
        return str(caught.value)


def noted(study, layer, kind):
    notes = study.notes[(study.notes["layer"] == layer) & (study.notes["kind"] == kind)]
    return dict(zip(notes["id"], notes["message"], strict=True))


def values(frame, field):
    """With None for unknown, so that lists compare."""
    return [None if value != value else value for value in frame[field]]
