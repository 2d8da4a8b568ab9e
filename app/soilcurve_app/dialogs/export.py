"""Export to a finite-element program, with a verdict, the values to enter and a preview."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

from PySide6.QtGui import QFontDatabase, QGuiApplication
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QMenu,
    QPlainTextEdit,
    QTabWidget,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from soilcurve import Analysis, InputError, Specimen, edited
from soilcurve.chain.design import SAFE_SIDE
from soilcurve.chain.pooling import BOUNDS, Bound
from soilcurve.properties.permeability.review import PREPARATION_UNKNOWN, PREPARATIONS
from soilcurve.records.geostudio import GSZ_SUFFIX
from soilcurve.records.project import Project
from soilcurve.views.units import BOUND_TITLES, unit_soils
from soilcurve.writers import fe
from soilcurve.writers.fe.preview import preview_figures
from soilcurve.writers.fe.verdict import judge
from soilcurve_app.dialogs import export_text
from soilcurve_app.dialogs.base import Dialog, choices
from soilcurve_app.dialogs.export_options import ExportOptions, fold_button
from soilcurve_app.dialogs.export_scopes import scopes, selected_scope_key, unit_scopes
from soilcurve_app.look.markup import tip, with_symbols
from soilcurve_app.state.document import Document
from soilcurve_app.state.preferences import Preferences
from soilcurve_app.widgets import prompts
from soilcurve_app.widgets.access import named
from soilcurve_app.widgets.figure_panel import FigurePanel

_MAX_PREVIEWED = 5  # materials, so that the dialog answers at once

SaveSpecimens = Callable[[list[Specimen], str, fe.Options, Path], object]
"""Takes the specimens, the target's name, the options and the path."""
SaveUnits = Callable[[list[Analysis], list[str], str, fe.Options, Path], object]
"""Takes the soil units' materials and the notes on skipped units, and then the same."""


class _Materials(NamedTuple):
    """What is to be exported, with a note on each soil unit that gives no material."""

    analyses: list[Analysis]
    skipped: list[str]


def _literal(title: str) -> str:
    """The title for a menu or a tab, where a single ampersand would mark a shortcut."""
    return title.replace("&", "&&")


class ExportDialog(Dialog):
    """The dialog for a finite-element export. It opens on what is selected."""

    def __init__(
        self,
        parent: QWidget,
        document: Document,
        preferences: Preferences,
        save: SaveSpecimens,
        save_units: SaveUnits,
    ) -> None:
        super().__init__(parent, "Export to a finite-element program", (1200, 660), "Close")
        self._document = document
        self._preferences = preferences
        self._save_specimens = save
        self._save_units = save_units
        self._export: fe.Export | None = None
        self._read_scopes()

        self.options = ExportOptions(self._make_leading_rows(), document.display, lambda: preferences.folder)
        self.verdict = named(QTextBrowser(), "Verdict")
        self.notes = named(QTextBrowser(), "Notes")
        self.figures = FigurePanel(lambda: preferences.folder)
        self.texts = QTabWidget(documentMode=True)
        self.details = fold_button("Notes and the file's text")
        # Neither is a default button: Enter in a box updates the preview, and must not also save.
        self.copy = self.button("Copy")
        self.save = self.button("Save…", self._save_as)
        self.copy.setMenu(QMenu(self.copy))
        self._arrange()

        self.target.activated.connect(self._change_target)
        for box in (self.scope, self.bound, self.k_bound):
            box.activated.connect(self._update_preview)
        self.preparation.activated.connect(self._apply_preparation)
        self.options.changed.connect(self._update_preview)
        self.details.toggled.connect(self.texts.setVisible)
        self._change_target()

    def _read_scopes(self) -> None:
        """Take the scopes from the document as it stands, and forget the materials made from earlier ones."""
        self._unit_scopes = unit_scopes(self._document.project)
        self._scopes = scopes(self._document) | self._unit_scopes
        self._unit_cache: dict[tuple[str, str, str], _Materials] = {}

    def _make_leading_rows(self) -> dict[str, QWidget]:
        """Make the boxes that stand above the options, and return them by title."""
        target_titles = {name: target.title for name, target in fe.TARGETS.items()}
        self.target = choices(QComboBox(), target_titles, self._preferences.get("target"))

        scope_titles = {key: scope.title for key, scope in self._scopes.items()}
        first_scope = selected_scope_key(self._document)
        self.scope = choices(QComboBox(), scope_titles, first_scope)

        bound_titles = {str(bound): BOUND_TITLES[bound] for bound in BOUNDS}
        self.bound = choices(QComboBox(), bound_titles | {"": "All three"})
        self.k_bound = choices(QComboBox(), {"": "The same as for water content"} | bound_titles)
        self.k_bound.setToolTip(tip(SAFE_SIDE))

        preparation_titles = {str(key): title for key, title in PREPARATIONS.items()}
        self.preparation = choices(QComboBox(), {"": "Choose…"} | preparation_titles)
        self.preparation.setToolTip(tip("The answer goes to each of these specimens that does not say yet"))
        return {
            "Program": self.target,
            "Specimens": self.scope,
            "How were they prepared?": self.preparation,
            "Water content": self.bound,
            "Permeability": self.k_bound,
        }

    def _arrange(self) -> None:
        self.texts.addTab(self.notes, "Notes")
        self.texts.hide()
        left = QVBoxLayout()
        left.addWidget(self.options)
        left.addWidget(self.figures, 1)
        left.addStretch()
        right = QVBoxLayout()
        right.addWidget(self.verdict, 1)
        right.addWidget(self.details)
        right.addWidget(self.texts, 1)
        halves = QHBoxLayout()
        halves.addLayout(left, 1)
        halves.addLayout(right, 1)
        self.body.addLayout(halves)

    @property
    def _chosen_target(self) -> fe.Target:
        return fe.TARGETS[self.target.currentData()]

    @property
    def _chosen_project(self) -> Project:
        return self._scopes[self.scope.currentData()].project

    @property
    def _exports_units(self) -> bool:
        return self.scope.currentData() in self._unit_scopes

    def _specimen_analyses(self) -> list[Analysis]:
        return [self._document.analysis(specimen) for specimen in self._chosen_project.specimens]

    def _materials(self) -> _Materials:
        """The chosen specimens, or the design curves of the chosen soil units."""
        if not self._exports_units:
            return _Materials(self._specimen_analyses(), [])
        key = (self.scope.currentData(), self.bound.currentData(), self.k_bound.currentData())
        if key not in self._unit_cache:
            band = self._document.project.band
            analyses, skipped = unit_soils(self._specimen_analyses(), band, self._bound_pairs())
            self._unit_cache[key] = _Materials(analyses, skipped)
        return self._unit_cache[key]

    def _bound_pairs(self) -> list[tuple[Bound, Bound]]:
        """Each bound of θ that is chosen, with its bound of k."""
        theta_bound = self.bound.currentData()
        k_bound = self.k_bound.currentData()
        theta_bounds = [theta_bound] if theta_bound else BOUNDS
        return [(bound, k_bound or bound) for bound in theta_bounds]

    def _apply_preparation(self) -> None:
        """Give the chosen preparation to every specimen of this export that has none."""
        document = self._document
        preparation = self.preparation.currentData()
        exported_ids = set(self._chosen_project.ids)
        indices = []
        for index, specimen in enumerate(document.specimens):
            if document.project.ids[index] in exported_ids and not specimen.permeability.condition:
                indices.append(index)
        document.change_each(
            "preparation", indices, lambda specimen: edited(specimen, "permeability.condition", preparation)
        )
        self._read_scopes()
        self.preparation.setCurrentIndex(0)
        self._update_preview()

    def _change_target(self) -> None:
        self._preferences.set("target", self._chosen_target.name)
        self.options.set_target(self._chosen_target)
        self._update_preview()

    def _update_preview(self) -> None:
        """Export the first few materials with the options as they stand, and show the result."""
        materials = self._materials()
        previewed = materials.analyses[:_MAX_PREVIEWED]
        self._show_leading_rows(previewed)
        target = self._chosen_target.name
        clips: dict[str, str] = {}
        try:
            options = self.options.chosen()
            self._export = fe.export(previewed, target, options)
        except InputError as error:
            self._export = None
            self.verdict.setHtml(export_text.refusal_html(str(error), materials.skipped))
        else:
            verdict = judge(previewed, target, options, self._export)
            total = len(materials.analyses)
            self.verdict.setHtml(export_text.verdict_html(verdict, materials.skipped, len(previewed), total))
            has_parameters = any(finding.key == "equivalent" for finding in verdict.findings)
            self.options.ask_for_range(has_parameters)
            if len(previewed) == total and options.into is None:
                clips = export_text.clips(self._export, verdict)
        self._show_details()
        self._fill_copy_menu(clips)
        self.save.setEnabled(self._export is not None)

    def _show_leading_rows(self, previewed: list[Analysis]) -> None:
        form = self.options.form
        form.setRowVisible(self.bound, self._exports_units)
        form.setRowVisible(self.k_bound, self._exports_units)
        codes = {notice.code for analysis in previewed for notice in analysis.notices("permeability")}
        form.setRowVisible(self.preparation, PREPARATION_UNKNOWN in codes)

    def _fill_copy_menu(self, clips: Mapping[str, str]) -> None:
        menu = self.copy.menu()
        menu.clear()
        for title, text in clips.items():
            menu.addAction(_literal(title), lambda text=text: QGuiApplication.clipboard().setText(text))
        self.copy.setEnabled(bool(clips))

    def _show_details(self) -> None:
        """Show the figures, the notes and the files' text."""
        export = self._export
        figures = preview_figures(export.preview) if export else []
        self.figures.show_figures(figures, self._document.display)
        notes = list(export.notes) if export else []
        notes.append(self._chosen_target.checked)
        self.notes.setHtml(export_text.paragraphs(with_symbols(note) for note in notes))
        self._show_files(export.files if export else ())

    def _show_files(self, files: tuple[fe.ExportFile, ...]) -> None:
        current_tab = self.texts.currentIndex()
        while page := self.texts.widget(1):  # the first tab has the notes
            self.texts.removeTab(1)
            page.deleteLater()
        for file in files:
            text = QPlainTextEdit(file.text, readOnly=True, lineWrapMode=QPlainTextEdit.LineWrapMode.NoWrap)
            text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
            self.texts.addTab(text, _literal(file.name))
        self.texts.setCurrentIndex(current_tab)

    def _ask_for_path(self) -> Path | None:
        original = self.options.project
        if original:
            stem = f"{original.stem} with soils"
            return prompts.file_to_save(self, "Export", original.parent, stem, GSZ_SUFFIX, exact=True)
        target = self._chosen_target
        analyses = self._materials().analyses
        subject = analyses[0].specimen.name if len(analyses) == 1 else "Soils"
        stem = f"{subject} {target.name}"
        return prompts.file_to_save(
            self, "Export", self._preferences.folder, stem, target.suffix, exact=False
        )

    def _save_as(self) -> None:
        self._update_preview()  # a box may still be in the middle of an edit
        if self._export is None:
            return
        path = self._ask_for_path()
        if not (path and self._export):
            return
        # The file dialog has asked only about the file that the user named.
        other_paths = [other for other in self._export.paths(path) if other != path]
        if not prompts.may_replace(self, other_paths):
            return
        target = self._chosen_target.name
        options = self.options.chosen()
        if self._exports_units:
            materials = self._materials()
            self._save_units(materials.analyses, materials.skipped, target, options, path)
        else:
            self._save_specimens(list(self._chosen_project.specimens), target, options, path)
        self.accept()
