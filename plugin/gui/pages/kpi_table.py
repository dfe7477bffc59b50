"""The figures of a comparison, a column for each plan."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QAbstractItemView, QHeaderView, QTableWidget, QTableWidgetItem

from ...catalogue.messages import tr
from ..runs import Run
from ..widgets import as_html

_MARKS = {"better": ("✓ ", "#306699cc"), "worse": ("✗ ", "#30bb5566")}


class KpiTable(QTableWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideRight)
        self.horizontalHeader().setDefaultSectionSize(92)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)

    def tell_of(self, run: Run) -> None:
        self.setVisible(run.kind == "compare")
        if run.kind != "compare":
            return
        names = [plan["name"] for plan in run.result["plans"]]
        rows = {one["kpi"]: one for one in run.result["kpis"]}
        self.setColumnCount(1 + len(names))
        self.setRowCount(len(rows))
        self.setHorizontalHeaderLabels([tr("Per day"), *names])
        self.horizontalHeader().setSectionResizeMode(
            0, QHeaderView.ResizeMode.Stretch if len(names) < 3 else QHeaderView.ResizeMode.ResizeToContents
        )
        for column, name in enumerate(names, 1):
            self.horizontalHeaderItem(column).setToolTip(as_html(name))
        for at, one in enumerate(rows.values()):
            label = tr(one["label"]) + (f" ({one['unit']})" if one["unit"] not in (None, "", "share") else "")
            self.setItem(at, 0, QTableWidgetItem(label))
            self.item(at, 0).setToolTip(as_html(label))
        unranked = {plan["plan"] for plan in run.result["plans"] if plan["verdict"] == "incomparable"}
        for one in run.result["kpis"]:
            # Whoever delivers less also drives and spends less, which is no merit.
            is_judged = one["plan"] not in unranked or one["kpi"] in ("served", "served_share")
            self.setItem(list(rows).index(one["kpi"]), one["plan"], _cell(one, one["verdict"] if is_judged else ""))
        bar = self.horizontalScrollBar().sizeHint().height() if len(names) > 2 else 0
        self.setFixedHeight(self.verticalHeader().length() + self.horizontalHeader().sizeHint().height() + bar + 4)


def _cell(figure: dict[str, Any], verdict: str) -> QTableWidgetItem:
    value = figure["per_day"]
    (mark, colour) = _MARKS.get(verdict, ("", "#00000000"))
    if value is None or (figure["kpi"] == "cost_per_unit" and not value):  # nothing served has no price
        text = ""
    elif figure["kpi"].endswith("_share"):
        text = f"{value:.1%}"
    else:
        text = f"{value:.0f}" if abs(value) >= 100 else f"{round(value, 3):.3g}"
    cell = QTableWidgetItem(mark + text)
    cell.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
    cell.setBackground(QColor(colour))
    return cell
