"""The recipe: the saved answer to "how do my files become a study"."""

from typing import Annotated, Any, Self

from pydantic import BaseModel, BeforeValidator, Field, ValidationError, field_validator, model_validator
from pydantic_core import ErrorDetails

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError, choose_from
from iwlt_gis.core.version import FORMAT_VERSION
from iwlt_gis.model.scenario import Settings
from iwlt_gis.model.scenario_loading import wanted_value


def _as_list(value: object) -> object:
    return value if isinstance(value, list) else [value]


def _or_just(key: str) -> BeforeValidator:
    """Let a table that needs only this key be written as its value."""
    return BeforeValidator(lambda value: {key: value} if isinstance(value, str | list) else value)


Cell = bool | int | float | str
Cells = Annotated[list[Cell], BeforeValidator(_as_list)]
Names = Annotated[list[str], BeforeValidator(_as_list)]


class _Keys(BaseModel):
    model_config = Settings.model_config


class FieldRule(_Keys):
    """How one of our fields is filled. The steps are taken in the order of these keys."""

    columns: Names = Field(default=[], alias="from")
    """Their column. Of several, the first that is not empty. Default: the column with our name; [] is none."""
    separator: str | None = None
    """Put the columns together with this between them, instead."""
    missing: Cells = []
    """Codes that mean unknown."""
    pattern: str | None = None
    """A regular expression; keeps its first group, or the whole match."""
    values: dict[str, Cell] | None = None
    """Their codes and our values; "" is unknown. A code that is not here is refused."""
    scale: float | None = None
    """Multiplies a number. Default: from a unit that ends the column's name, or 1."""
    offset: float = 0
    """Is added after that."""
    day_first: bool | None = None
    """Whether 01/02/2026 is the first of February. Default: what the other dates show."""
    from_zone: str | None = None
    """The time zone in which times are written, such as UTC or +01:00."""
    to_zone: str | None = None
    """The city's own, such as Europe/Rome. Default: times stay as they are written."""
    default: Cell | None = None
    """For cells that are still empty; for all rows if there is no column."""

    @model_validator(mode="after")
    def _both_zones(self) -> Self:
        if self.from_zone and not self.to_zone:
            raise ValueError(tr("The key from_zone needs to_zone, the city's own time zone."))
        return self


class Exclusion(_Keys):
    """A filter that keeps all rows but those with these values."""

    values: Cells = Field(alias="not")


class FileRule(_Keys):
    """Which rows of which file."""

    file: str | None = None
    """Relative to the recipe. Default for a layer: what OpenStreetMap supplies."""
    layer: str | None = None
    """The layer or sheet, in a file that has several."""
    crs: str | None = None
    """Overrides the file's own."""
    encoding: str | None = None
    """Overrides the one detected."""
    x: str | None = None
    """A table's column of longitudes or eastings."""
    y: str | None = None
    """A table's column of latitudes or northings."""
    wkt: str | None = None
    """A table's column of WKT or EWKT."""
    where: dict[str, Exclusion | Cells] = {}
    """Keeps the rows that have one of these values in each of these columns."""

    @property
    def source(self) -> str:
        return f"{self.file}|layername={self.layer}" if self.layer else self.file or "OpenStreetMap"

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            "a".encode(name or "utf-8")
        except (LookupError, ValueError):
            raise ValueError(tr('There is no encoding "{name}". Write it as utf-8 or cp1252.', name=name)) from None
        return name

    @model_validator(mode="after")
    def _both_axes(self) -> Self:
        if (self.x is None) != (self.y is None):
            raise ValueError(tr("The keys x and y go together."))
        return self


class Lookup(FileRule):
    file: str
    """Relative to the recipe."""


class Join(Lookup):
    """Adds the columns of another table."""

    on: str
    """The layer's column."""
    key: str | None = None
    """The table's column. Default: the same name."""
    aliases: dict[str, str] = {}
    """The table's spelling for a value that the layer spells otherwise."""


class LayerRule(FileRule):
    """How one file becomes rows of one layer."""

    within: Annotated[Lookup, _or_just("file")] | None = None
    """Keeps the features that touch these areas."""
    join: Annotated[list[Join], BeforeValidator(_as_list)] = []
    fields: dict[str, Annotated[FieldRule, _or_just("from")]] = {}
    credit: str | None = None
    """Whose data this is; maps and reports print it."""


class RasterRule(_Keys):
    """How a raster gives each waterway a depth."""

    file: str
    """Relative to the recipe."""
    crs: str | None = None
    """Overrides the file's own."""
    band: Annotated[int, Field(ge=1)] = 1
    missing: Annotated[list[float], BeforeValidator(_as_list)] = []
    """Values that mean unknown, besides the raster's own no-data."""
    scale: float = 1
    """Turns its values into metres."""
    offset: float = 0
    """Is added after that: from the raster's datum to the city's."""
    percentile: Annotated[float, Field(ge=0, le=100)] = 0
    """Which of a line's samples counts; 0 is the shallowest."""
    min_cover: Annotated[float, Field(gt=0, le=1)] = 0.8
    """The share of a line that must have data."""
    credit: str | None = None


class OsmRule(_Keys):
    """Where OpenStreetMap comes from. With a file, an area clips it; without, the area is downloaded."""

    file: str | None = None
    """A .osm.pbf or .osm file, or a saved Overpass reply."""
    area: str | None = None
    """A file with the outline."""
    bbox: tuple[float, float, float, float] | None = None
    """West, south, east and north, in degrees."""
    place: str | None = None
    """A name for the geocoder."""
    overpass_url: str | None = None
    """The server that the data came from. It is asked again only if the planner names it too."""
    nominatim_url: str | None = None
    """The same, for the geocoder."""
    businesses: dict[str, bool | list[str]] = {
        "amenity": [
            "bar",
            "biergarten",
            "cafe",
            "fast_food",
            "food_court",
            "ice_cream",
            "nightclub",
            "pub",
            "restaurant",
        ],
        "tourism": ["guest_house", "hostel", "hotel", "motel"],
    }
    """The tags of a customer; true takes every value."""

    @property
    def has_area(self) -> bool:
        return bool(self.area or self.bbox or self.place)

    @model_validator(mode="after")
    def _one_area(self) -> Self:
        if sum(map(bool, (self.area, self.bbox, self.place))) > 1:
            raise ValueError(tr("Give only one of area, bbox and place."))
        if self.bbox:
            west, south, east, north = self.bbox
            if not (-180 <= west < east <= 180 and -90 <= south < north <= 90):
                raise ValueError(tr("A bbox is west, south, east, north, in degrees."))
        return self


Sources = Annotated[list[Annotated[LayerRule, _or_just("file")]], BeforeValidator(_as_list)]


class Recipe(_Keys):
    """Each layer has one source, or a list of them."""

    format_version: int = FORMAT_VERSION
    name: str | None = None
    """Names the study on maps."""
    crs: str | None = None
    """The study's CRS. Default: the sources' national grid, or else UTM."""
    reference_level_m: float = 0
    """The water level at which clearances and depths hold, on the city's datum."""
    join_within_m: Annotated[float, Field(ge=0, le=100)] = 1
    """A line's end joins another line this near."""
    credits: Names = []
    """Whose data this is."""
    data_date: Annotated[str, BeforeValidator(str)] | None = None
    """When the data held. Default: the date of the OpenStreetMap data."""
    osm: Annotated[OsmRule, _or_just("file")] = OsmRule()
    depth: Annotated[RasterRule, _or_just("file")] | None = None
    """Depths below the reference level, positive downwards."""
    bed_level: Annotated[RasterRule, _or_just("file")] | None = None
    """Levels of the bed on the city's datum, negative downwards."""
    waterways: Sources = []
    structures: Sources = []
    streets: Sources = []
    customers: Sources = []
    satellites: Sources = []
    depots: Sources = []
    zones: Sources = []
    districts: Sources = []
    water_areas: Sources = []
    landings: Sources = []
    buildings: Sources = []
    parks: Sources = []
    profiles: Sources = []
    vessel_classes: Sources = []
    street_vehicles: Sources = []
    assets: Sources = []
    water_levels: Sources = []

    @field_validator("format_version")
    @classmethod
    def _not_newer(cls, version: int) -> int:
        if version > FORMAT_VERSION:
            text = tr(
                "This is format version {version}, newer than {ours}. Update IWLT Planner.",
                version=version,
                ours=FORMAT_VERSION,
            )
            raise ValueError(text)
        return version

    @model_validator(mode="after")
    def _one_raster(self) -> Self:
        if self.depth and self.bed_level:
            raise ValueError(tr("Give depth or bed_level, not both."))
        return self

    def sources(self, layer: str) -> list[LayerRule]:
        rules: list[LayerRule] = getattr(self, layer)
        return rules

    def settings(self) -> dict[str, Any]:
        """The keys that were given, as plain data."""
        return self.model_dump(mode="json", by_alias=True, exclude_unset=True, exclude_none=True)


def parse_recipe(settings: dict[str, Any], source: object = "recipe") -> Recipe:
    try:
        return Recipe.model_validate(settings)
    except ValidationError as error:
        fault = error.errors()[0]
        # Pydantic adds list positions and the members of a union to the path.
        path = ".".join(str(part) for part in fault["loc"] if str(part).islower() and "[" not in str(part))
        if fault["type"] == "extra_forbidden":
            models = (Recipe,) if len(fault["loc"]) == 1 else (FieldRule, Join, LayerRule, RasterRule, OsmRule)
            keys = {spec.alias or key: None for model in models for key, spec in model.model_fields.items()}
            cause = tr('There is no key "{key}".', key=path or fault["loc"][-1])
            raise InputError(cause, choose_from(str(fault["loc"][-1]), keys), source, code="unknown-key") from error
        remedy = tr("See the manual's page on your own data.")
        raise InputError(
            f"{path}: {_cause(fault)}" if path else _cause(fault), remedy, source, code="invalid-recipe"
        ) from error


def _cause(fault: ErrorDetails) -> str:
    if fault["type"] == "value_error":
        return fault["msg"].removeprefix("Value error, ")
    if fault["type"] == "missing":
        return tr("This key is needed.")
    return tr(
        "It cannot be {value}: it should be {wanted}.", value=repr(fault["input"])[:60], wanted=wanted_value(fault)
    )
