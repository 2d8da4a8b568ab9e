"""Typing, pasting, filling and clearing in the project's table, each as one undo step."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QObject, Signal

from soilcurve.base.errors import InputError
from soilcurve.base.numerals import count
from soilcurve.editing.project_table import Entry, block_entries, block_indices, copied_block, with_entries
from soilcurve.editing.typing_in import TextBlock
from soilcurve.records.project import Project
from soilcurve_app.state.document import Document
from soilcurve_app.state.project_rows import ProjectRows
from soilcurve_app.widgets.project_table import ProjectTable


class ProjectEdits(QObject):
    """Turns what the user does to the table's cells into entries for the specimens that those cells show."""

    pasted_by_heading = Signal(list, str)  # the keys of the columns, and a sentence on what was done

    def __init__(self, table: ProjectTable, document: Document, rows: ProjectRows) -> None:
        super().__init__(table)
        self._table = table
        self._model = table.source
        self._document = document
        self._rows = rows
        self._model.typed.connect(self._type)
        table.paste_asked.connect(self._paste)
        table.fill_asked.connect(self._fill_down)
        table.clear_asked.connect(self._clear)

    def _entry(self, row: int, column: int, text: str) -> Entry:
        indices = self._model.indices
        index = indices[row] if row < len(indices) else len(self._document.specimens)
        return Entry(index, self._model.columns[column], text)

    def _cells_of_specimens(self) -> list[tuple[int, int]]:
        """The selected cells. Those of the spare row count only if no others are selected."""
        cells = self._table.selected_cells()
        return [cell for cell in cells if cell[0] < self._table.first_spare_row] or cells

    def _attempt(self, edit: Callable[[], object]) -> None:
        try:
            edit()
        except InputError as error:
            self._document.refused.emit(str(error))

    def _change(self, undo_text: str, project: Project) -> None:
        """Change the project. A cursor in the spare row stays there, on the specimen that the row becomes."""
        old_count = len(self._document.specimens)
        is_in_spare_row = self._table.currentIndex().row() == self._table.first_spare_row
        has_grown = len(project.specimens) > old_count
        self._document.change_project(
            undo_text, project, old_count if is_in_spare_row and has_grown else None
        )

    def _enter(self, undo_text: str, entries: Sequence[Entry], is_typed: bool = False) -> None:
        document = self._document
        outcome = with_entries(document.project, self._rows.rows, entries, document.display, is_typed)
        self._change(undo_text, outcome.project)
        if outcome.passed_over:
            document.refused.emit(outcome.passed_over)

    def _type(self, row: int, column: int, text: str) -> None:
        entry = self._entry(row, column, text)
        self._attempt(lambda: self._enter(entry.column.title.lower(), [entry], is_typed=True))

    def _clear(self) -> None:
        entries = [self._entry(row, column, "") for row, column in self._cells_of_specimens()]
        self._attempt(lambda: self._enter("clear cells", entries))

    def _fill_down(self) -> None:
        """Copy the top selected cell of each column to those under it. A lone cell gets the one above."""
        rows_by_column: dict[int, list[int]] = {}
        for row, column in self._cells_of_specimens():
            rows_by_column.setdefault(column, []).append(row)
        entries = []
        for column, rows in rows_by_column.items():
            top, *under = rows if len(rows) > 1 else [rows[0] - 1, rows[0]]
            if top >= 0:
                text = self._model.full_text(top, column)
                entries += [self._entry(row, column, text) for row in under]
        self._attempt(lambda: self._enter("fill down", entries))

    def _paste(self, text: str) -> None:
        self._attempt(lambda: self._paste_block(copied_block(text)))

    def _paste_block(self, block: TextBlock) -> None:
        """Paste from the selection's top left corner. A single value fills the whole selection."""
        from soilcurve.readers.pasted_rows import has_headings

        cells = self._cells_of_specimens() or [(0, 0)]
        top = min(row for row, _ in cells)
        left = min(column for _, column in cells)
        shown = self._model.indices[top:]
        if has_headings(block):
            self._paste_headed(block, shown)
        elif len(block) == 1 and len(block[0]) == 1:
            self._enter("paste", [self._entry(row, column, block[0][0]) for row, column in cells])
        else:
            indices = block_indices(shown, len(self._document.specimens), len(block))
            self._enter("paste", block_entries(block, indices, self._model.columns[left:]))

    def _paste_headed(self, block: TextBlock, shown: Sequence[int]) -> None:
        from soilcurve.readers.pasted_rows import headed_paste

        document = self._document
        before, rows = document.project, self._rows.rows
        if document.is_blank:  # the pasted specimens take the place of the blank one
            before, rows, shown = before.only(()), [], []
        pasted = headed_paste(block, before, shown, document.display)
        outcome = with_entries(before, rows, pasted.entries, document.display)
        if outcome.project.specimens:
            self._change("paste", outcome.project)
        keys = [entry.column.key for entry in pasted.entries]
        summary = _paste_summary(before, outcome.project)
        self.pasted_by_heading.emit(keys, summary)
        if passed_over := f"{pasted.passed_over} {outcome.passed_over}".strip():
            document.refused.emit(f"{summary} {passed_over}")


def _paste_summary(before: Project, after: Project) -> str:
    changed = sum(old is not new for old, new in zip(before.specimens, after.specimens, strict=False))
    added = len(after.specimens) - len(before.specimens)
    return f"Pasted by the headings: {count(changed, 'specimen')} changed, and {added} added."
