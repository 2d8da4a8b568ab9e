"""Export to a finite-element program, with a verdict, the values to enter and a preview."""

from collections.abc import Callable
from pathlib import Path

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
from soilcurve.editing.grouping import unit_members
from soilcurve.properties.permeability.review import PREPARATION_UNKNOWN, PREPARATIONS
from soilcurve.records.project import Project
from soilcurve.views.units import BOUND_TITLES, unit_soils
from soilcurve.writers import fe
from soilcurve.writers.fe.preview import preview_figures
from soilcurve.writers.fe.verdict import judge
from soilcurve_app.dialogs import export_text
from soilcurve_app.dialogs.base import Dialog, choices
from soilcurve_app.dialogs.export_options import ExportOptions, fold
from soilcurve_app.look.markup import tip, with_symbols
from soilcurve_app.state.document import Document
from soilcurve_app.state.preferences import Preferences
from soilcurve_app.widgets import prompts
from soilcurve_app.widgets.access import named
from soilcurve_app.widgets.figure_panel import FigurePanel

_PREVIEWED = 5  # materials, so that the dialog answers at once
Save = Callable[[list[Specimen], str, fe.Options, Path], object]
SaveUnits = Callable[[list[Analysis], list[str], str, fe.Options, Path], object]


def scopes(document: Document) -> dict[str, tuple[str, Project]]:
    """The parts of the project that an export can hold, with their titles, the likeliest first."""
    project, chosen, found = document.project, document.chosen_indices, {}
    if 1 < len(chosen) < len(project.specimens):
        found["selected"] = f"The {len(chosen)} selected", project.only(chosen)
    found["current"] = "This specimen", project.only([document.index])
    if len(project.specimens) > 1:
        found["all"] = f"All {len(project.specimens)}", project
    return found


def _unit_scopes(project: Project) -> dict[str, tuple[str, Project]]:
    units = unit_members(project)
    found = {f"unit:{name}": (f"Soil unit {name}", project.only(each)) for name, each in units.items()}
    if len(units) > 1:
        every = project.only(at for each in units.values() for at in each)
        found["units"] = f"All {len(units)} soil units", every
    return found


def _selected_scope(document: Document) -> str:
    """The soil unit that is selected whole, or else every specimen if all are. Empty leaves the first scope."""
    chosen = sorted(document.chosen_indices)
    if len(chosen) < 2:
        return ""
    whole = (f"unit:{name}" for name, members in unit_members(document.project).items() if members == chosen)
    return next(whole, "all" if len(chosen) == len(document.project.specimens) else "")


class ExportDialog(Dialog):
    def __init__(
        self,
        parent: QWidget,
        document: Document,
        preferences: Preferences,
        save: Save,
        save_units: SaveUnits,
        unit: str = "",
    ) -> None:
        super().__init__(parent, "Export to a finite-element program", (1200, 660), "Close")
        self._document, self._preferences, self._save, self._scopes = (
            document,
            preferences,
            save,
            scopes(document) | _unit_scopes(document.project),
        )
        self._save_units = save_units
        self._soils: dict[tuple[str, str, str], tuple[list[Analysis], list[str]]] = {}
        self._export: fe.Export | None = None
        titles = {name: each.title for name, each in fe.TARGETS.items()}
        self.target = choices(QComboBox(), titles, preferences.get("target"))
        first = f"unit:{unit}" if unit else _selected_scope(document)
        self.scope = choices(QComboBox(), {key: title for key, (title, _) in self._scopes.items()}, first)
        bounds = {str(key): BOUND_TITLES[key] for key in BOUNDS}
        self.bound = choices(QComboBox(), bounds | {"": "All three"})
        self.k_bound = choices(QComboBox(), {"": "The same as for water content"} | bounds)
        self.k_bound.setToolTip(tip(SAFE_SIDE))
        preparations = {str(key): title for key, title in PREPARATIONS.items()}
        self.preparation = choices(QComboBox(), {"": "Choose…"} | preparations)
        self.preparation.setToolTip(tip("The answer goes to each of these specimens that does not say yet"))
        leading: dict[str, QWidget] = {
            "Program": self.target,
            "Specimens": self.scope,
            "How were they prepared?": self.preparation,
            "Water content": self.bound,
            "Permeability": self.k_bound,
        }
        self.options = ExportOptions(leading, document.display, lambda: preferences.folder)
        self.verdict, self.notes = named(QTextBrowser(), "Verdict"), named(QTextBrowser(), "Notes")
        self.figures, self.texts = FigurePanel(lambda: preferences.folder), QTabWidget(documentMode=True)
        self.details = fold("Notes and the file's text")
        # Neither is a default button: Enter in a box updates the preview, and must not also save.
        self.copy, self.save = self.button("Copy"), self.button("Save…", self._choose_file)
        self.copy.setMenu(QMenu(self.copy))
        self._arrange()
        self.target.activated.connect(self._retarget)
        for box in (self.scope, self.bound, self.k_bound):
            box.activated.connect(self._preview)
        self.preparation.activated.connect(self._state_preparation)
        self.options.changed.connect(self._preview)
        self.details.toggled.connect(self.texts.setVisible)
        self._retarget()

    def _arrange(self) -> None:
        self.texts.addTab(self.notes, "Notes")
        self.texts.hide()
        left, right, both = QVBoxLayout(), QVBoxLayout(), QHBoxLayout()
        left.addWidget(self.options)
        left.addWidget(self.figures, 1)
        left.addStretch()
        right.addWidget(self.verdict, 1)
        right.addWidget(self.details)
        right.addWidget(self.texts, 1)
        both.addLayout(left, 1)
        both.addLayout(right, 1)
        self.body.addLayout(both)

    @property
    def _specimens(self) -> list[Specimen]:
        return list(self._scopes[self.scope.currentData()][1].specimens)

    @property
    def _designed(self) -> tuple[list[Analysis], list[str]] | None:
        """If soil units are chosen: their materials, and what is skipped."""
        scope = self.scope.currentData()
        key = scope, self.bound.currentData(), self.k_bound.currentData()
        if scope.startswith("unit") and key not in self._soils:
            analyses = [*map(self._document.analysis, self._specimens)]
            self._soils[key] = unit_soils(analyses, self._document.project.band, self._bound_pairs())
        return self._soils.get(key)

    def _bound_pairs(self) -> list[tuple[Bound, Bound]]:
        """Each bound of θ that is chosen, with its bound of k."""
        bound, k_bound = self.bound.currentData(), self.k_bound.currentData()
        return [(each, k_bound or each) for each in ([bound] if bound else BOUNDS)]

    def _state_preparation(self) -> None:
        """Give the chosen preparation to every specimen of this export that has none."""
        document, preparation = self._document, self.preparation.currentData()
        exported = set(self._scopes[self.scope.currentData()][1].ids)
        unstated = [
            at
            for at, (number, specimen) in enumerate(
                zip(document.project.ids, document.specimens, strict=True)
            )
            if number in exported and not specimen.permeability.condition
        ]
        document.change_each(
            "preparation", unstated, lambda each: edited(each, "permeability.condition", preparation)
        )
        self._scopes, self._soils = scopes(document) | _unit_scopes(document.project), {}
        self.preparation.setCurrentIndex(0)
        self._preview()

    @property
    def _target(self) -> fe.Target:
        return fe.TARGETS[self.target.currentData()]

    def _retarget(self) -> None:
        self._preferences.set("target", self._target.name)
        self.options.retarget(self._target)
        self._preview()

    def _preview(self) -> None:
        designed, target = self._designed, self._target
        for box in (self.bound, self.k_bound):
            self.options.form.setRowVisible(box, designed is not None)
        specimens, skipped = designed or ([*map(self._document.analysis, self._specimens)], [])
        shown, clips = specimens[:_PREVIEWED], {}
        codes = {notice.code for each in shown for notice in each.notices("permeability")}
        self.options.form.setRowVisible(self.preparation, PREPARATION_UNKNOWN in codes)
        try:
            options = self.options.chosen()
            self._export = made = fe.export(shown, target.name, options)
        except InputError as error:
            self._export = None
            self.verdict.setHtml(export_text.refusal_html(str(error), skipped))
        else:
            verdict = judge(shown, target.name, options, made)
            self.verdict.setHtml(export_text.verdict_html(verdict, skipped, len(shown), len(specimens)))
            self.options.ask_for_range(any(each.key == "equivalent" for each in verdict.findings))
            if shown == specimens and options.into is None:
                clips = export_text.clips(made, verdict)
        self._show_details()
        self.copy.menu().clear()
        for title, clip in clips.items():
            self.copy.menu().addAction(
                title.replace("&", "&&"), lambda clip=clip: QGuiApplication.clipboard().setText(clip)
            )
        self.copy.setEnabled(bool(clips))
        self.save.setEnabled(self._export is not None)

    def _show_details(self) -> None:
        made, page_shown = self._export, self.texts.currentIndex()
        self.figures.show_figures(preview_figures(made.preview) if made else [], self._document.display)
        notes = (*(made.notes if made else ()), self._target.checked)
        self.notes.setHtml(export_text.paragraphs(map(with_symbols, notes)))
        while page := self.texts.widget(1):
            self.texts.removeTab(1)
            page.deleteLater()
        for file in made.files if made else ():
            text = QPlainTextEdit(file.text, readOnly=True, lineWrapMode=QPlainTextEdit.LineWrapMode.NoWrap)
            text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
            self.texts.addTab(text, file.name.replace("&", "&&"))
        self.texts.setCurrentIndex(page_shown)

    def _choose_file(self) -> None:
        self._preview()
        specimens, target = self._specimens, self._target
        designed = self._designed
        names = (
            [each.specimen.name for each in designed[0]] if designed else [each.name for each in specimens]
        )
        stem = f"{names[0] if len(names) == 1 else 'Soils'} {target.name}"
        folder, suffix = self._preferences.folder, target.suffix
        if project := self.options.project:
            folder, stem, suffix = project.parent, f"{project.stem} with soils", ".gsz"
        path = self._export and prompts.file_to_save(
            self, "Export", folder, stem, suffix, exact=bool(project)
        )
        if (
            self._export
            and path
            and prompts.may_replace(self, [each for each in self._export.paths(path) if each != path])
        ):
            if designed:
                self._save_units(*designed, target.name, self.options.chosen(), path)
            else:
                self._save(specimens, target.name, self.options.chosen(), path)
            self.accept()
