"""The Today page: the area, where its goods start, and how they are delivered now."""

from __future__ import annotations

from qgis.core import QgsFeatureRequest, QgsGeometry
from qgis.PyQt.QtGui import QHideEvent, QShowEvent
from qgis.PyQt.QtWidgets import QSizePolicy, QWidget

from ...catalogue.colours import VESSEL
from ...catalogue.messages import tr, tr_plural
from ...compat import LINE
from ...layers import title_of, value_of
from ..scenario.editors import choice_editor
from ..scenario.form import Sheet, labelled
from ..scenario.places import PlacesField
from ..scenario.terms import DAYS, MONEY, TRUCK_COUNT, storing, term_row
from ..state.proposal import free_name
from ..state.workspace import Workspace
from ..tools.area import AreaTool
from ..tools.base import street_name_near
from ..tools.choose import ChooseTool, named_by
from ..tools.origin import OriginTool
from ..tools.places import DISTRICT, add_place
from ..tools.sketch import Sketch
from ..widgets import Box, Choices, Fold, form, guarded, note, row, section
from .base import Page


class TodayPage(Page):
    def __init__(self, workspace: Workspace, tool: ChooseTool) -> None:
        super().__init__(workspace)
        self.tool = tool
        self.common: Sheet | None = None
        self.today: Sheet | None = None
        self.districts: PlacesField | None = None
        self.outline = Sketch(workspace.canvas)
        self.area_tool = AreaTool(workspace)
        self.origin_tool = OriginTool(workspace)
        self.businesses = note()
        self.businesses.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.origin = Choices()
        self._area = Box()
        self._fields = Box()
        outline = self.area_tool.switch(tr("Draw an area"), "mActionCapturePolygon")
        outline.setToolTip(tr("Click the corners, then right-click. It becomes a district of the study."))
        self.places = Box(
            section(tr("Which area is supplied?"), self._area, row(self.businesses, outline)),
            section(
                tr("Where do the goods start?"),
                row(self.origin, self.origin_tool.switch(tr("Click it"), "mActionCapturePoint")),
            ),
        )
        self.waiting = note(tr("Reading the study…"))
        self.stack(self.waiting, self.places, self._fields)
        self.origin.activated.connect(lambda: self._set_origin(self.origin.value()))
        self.origin_tool.picked.connect(self._set_origin)
        self.area_tool.drawn.connect(lambda area: guarded(lambda: self._add_district(area)))
        workspace.forms_outdated.connect(self._rebuild)
        self._rebuild()

    def enter(self) -> None:
        super().enter()
        self.workspace.with_defaults()
        self._offer_origins()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._show_area()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self.outline.clear()

    def _rebuild(self) -> None:
        workspace = self.workspace
        defaults = workspace.defaults
        self.tool.put_down()
        self.waiting.setVisible(defaults is None)
        self.places.setVisible(defaults is not None)
        if defaults is None:
            self.common = self.today = self.districts = None
            self.outline.clear()
            self._area.replace()
            self._fields.replace()
            return
        proposal = workspace.proposal
        self.common = Sheet(workspace, defaults, proposal.common, {}, self._show_area)
        self.today = Sheet(workspace, defaults, proposal.today, proposal.common)
        keys = {"districts": "district"}
        self.districts = PlacesField(self.common, self.tool, keys, tr("The whole study"), tr("Click the districts"))
        self.districts.show_text()
        self.districts.pick.setEnabled(workspace.layers["districts"].featureCount() > 0)
        self._area.replace(self.districts)
        self._fields.replace(*self._sections(self.common, self.today))
        self._offer_origins()
        self._show_area()

    def _sections(self, common: Sheet, today: Sheet) -> list[QWidget]:
        proposal = self.workspace.proposal
        changed = self.workspace.note_change
        systems = [(tr("Trucks, if they can drive"), None), (tr("Carts or light vehicles"), "light")]
        system = choice_editor(systems, proposal.today.get("system"), storing(proposal.today, "system", None, changed))
        delivery = form(
            labelled(tr("Delivered by"), system, tr("In a city where nothing drives, today is by cart.")),
            today.row("trucks.power"),
            today.row("carriers"),
            term_row(TRUCK_COUNT, proposal.today, changed),
            today.row("start"),
            today.row("window_hours"),
        )
        demand = form(
            *map(common.row, ("flow", "demand.chance", "demand.sizes")), term_row(DAYS, proposal.terms, changed)
        )
        return [
            section(tr("How is it delivered today?"), delivery),
            Fold(tr("The orders"), demand),
            Fold(tr("Money over the years"), form(*(term_row(term, proposal.terms, changed) for term in MONEY))),
            common.more(tr("More settings, for today and every option"), ("system", "participation")),
        ]

    def _offer_origins(self) -> None:
        if self.common is not None:
            depots = [(title_of(one), value_of(one, "id")) for one in self.workspace.layers["depots"].getFeatures()]
            self.origin.offer([(tr("The depot farthest from the businesses"), None), *depots])
            self.origin.choose(self.common.get("origin"))

    def _set_origin(self, depot: str | None) -> None:
        if self.common is not None:
            self.common.set("origin", depot)
            self._offer_origins()

    def _add_district(self, area: QgsGeometry) -> None:
        if self.common is None:
            return
        with self.workspace.layers.editing("districts", tr("Draw an area")) as layer:
            area = self.area_tool.in_study(area)
            area.convertToMultiType()
            street = street_name_near(area.centroid().asPoint(), self.workspace.layers["streets"])
            title = tr("{street} and surroundings", street=street) if street else tr("Drawn area")
            name = free_name(str(title), (value_of(one, "name") for one in layer.getFeatures()))
            key = add_place(layer, DISTRICT, area, {"name": name})
        self.common.set("district", [key])
        self._rebuild()

    def _show_area(self) -> None:
        """Its outline, for as long as this page is in sight, and its businesses."""
        if self.districts is None:
            return
        layers = self.workspace.layers
        districts = named_by(layers["districts"], self.districts.chosen("districts"))
        if self.isVisible():
            area = QgsGeometry.unaryUnion([district.geometry() for district in districts])
            self.outline.draw("area", area.convertToType(LINE, True), layers["districts"].crs(), VESSEL, 3)
        inside = set()
        for district in districts:
            shape = district.geometry()
            nearby = layers["customers"].getFeatures(QgsFeatureRequest(shape.boundingBox()).setNoAttributes())
            inside |= {one.id() for one in nearby if shape.intersects(one.geometry())}
        number = len(inside) if districts else layers["customers"].featureCount()
        self.businesses.setText(tr_plural("{count:,} business", "{count:,} businesses", number))
