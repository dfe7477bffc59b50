"""The form for the house style. Each change is saved at once, for every project."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsReadWriteContext
from qgis.gui import QgsColorButton, QgsFileWidget
from qgis.PyQt.QtCore import QLocale
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QFileDialog, QLineEdit, QVBoxLayout, QWidget
from qgis.PyQt.QtXml import QDomDocument

from ...catalogue.messages import SOURCE_LANGUAGE, languages, tr
from ...compat import current_project
from ...drafts import write_whole
from ...report.house_style import HouseStyle
from ...report.layout.template import our_template
from ..widgets import Choices, button, form, row


def _own_name(code: str) -> str:
    return "English" if code == SOURCE_LANGUAGE else QLocale(code).nativeLanguageName()  # Qt says "American English"


class StyleForm(QWidget):
    def __init__(self) -> None:
        super().__init__()
        style = HouseStyle.saved()
        self.title = QLineEdit(style.title)
        self.author = QLineEdit(style.author)
        self.language = Choices([(_own_name(code), code) for code in languages()])
        self.language.choose(style.language)
        self.logo = self._file(style.logo, tr("Pictures") + " (*.png *.jpg *.jpeg *.svg)")
        self.template = self._file(style.template, tr("Layout templates") + " (*.qpt)")
        self.letter_template = self._file(style.letter_template, "Word (*.docx *.dotx)")
        self.colour = self._colour(style.colour)
        self.accent = self._colour(style.accent)
        for signal in (self.title.textChanged, self.author.textChanged, self.language.currentIndexChanged):
            signal.connect(self._save)
        fields = form(
            (tr("Title"), self.title),
            (tr("Author"), self.author),
            (tr("Language"), self.language),
            (tr("Logo"), self.logo),
            (tr("Colours"), row(self.colour, self.accent)),
            (tr("Page template"), self.template),
            ("", button(tr("Save ours, to start from…"), self._save_our_template)),
            (tr("Word template"), self.letter_template),
        )
        QVBoxLayout(self).addWidget(fields)
        self.layout().setContentsMargins(0, 0, 0, 0)

    def _file(self, path: str, types: str) -> QgsFileWidget:
        chooser = QgsFileWidget()
        chooser.setFilter(types)
        chooser.setFilePath(path)
        chooser.fileChanged.connect(self._save)
        return chooser

    def _colour(self, name: str) -> QgsColorButton:
        chooser = QgsColorButton()
        chooser.setColor(QColor(name))
        chooser.colorChanged.connect(self._save)
        return chooser

    def _save(self) -> None:
        HouseStyle(
            title=self.title.text(),
            author=self.author.text(),
            logo=self.logo.filePath(),
            colour=self.colour.color().name(),
            accent=self.accent.color().name(),
            language=self.language.value(),
            template=self.template.filePath(),
            letter_template=self.letter_template.filePath(),
        ).save()

    def _save_our_template(self) -> None:
        path, _ = QFileDialog.getSaveFileName(self, tr("Page template"), "page.qpt", "QGIS (*.qpt)")
        if path:
            layout = our_template(HouseStyle.saved(), current_project())
            document = QDomDocument()
            document.appendChild(layout.writeXml(document, QgsReadWriteContext()))
            write_whole(Path(path), document.toString())
