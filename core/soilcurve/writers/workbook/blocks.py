"""One specimen's rows on one tab's sheet."""

import math
from dataclasses import dataclass, replace

from soilcurve.base.units import Display
from soilcurve.bench.instruments import CELL_METHODS
from soilcurve.chain.analysis import Analysis
from soilcurve.records import fields
from soilcurve.records.manifest import BLOCK_LABEL, CALCULATED, InputCell, written
from soilcurve.records.notices import Notice
from soilcurve.records.specimen import Specimen, value_at
from soilcurve.views.common import entries
from soilcurve.views.elements import Choice, Entry, Grid, Group, Input, Toggle, View
from soilcurve.views.parameters import ParameterRow, Parameters
from soilcurve.writers.workbook.live import LiveFormulas, ResultLine
from soilcurve.writers.workbook.page import Formula, OutputCell, Page, SubscriptText, calculated, plain
from soilcurve.writers.workbook.scope import NameScope
from soilcurve.writers.workbook.styles import number_format
from soilcurve.writers.workbook.tables import FittedReadings, input_cell, label, write_table

_DISPLAY = Display()


def write_name(page: Page, specimen: Specimen) -> None:
    page.line(OutputCell(BLOCK_LABEL, "bar"), OutputCell(specimen.name, "name", entered=True, wide=True))
    page.block.slots.append(InputCell(BLOCK_LABEL, "name", None, written(specimen.name)))


def write_warning(page: Page, notice: Notice, text: str) -> None:
    """Import notes quote the user's file, so their underscores are only underscores."""
    text = f"{notice.level.capitalize()}. {text}"
    page.paragraph(
        text if notice.stage == "import" else SubscriptText(text),
        "remark" if notice.level == "note" else "warning",
    )


def _remark(text: str) -> OutputCell:
    return OutputCell(SubscriptText(text), "remark", wide=True)


def _is_number(text: str) -> bool:
    return text[:1].isdigit()


@dataclass
class TabBlock:
    """`prefix` starts the names of the tab's cells; the later tabs have none."""

    page: Page
    scope: NameScope
    analysis: Analysis
    view: View
    live: LiveFormulas
    prefix: str

    def write(self) -> None:
        page, view = self.page, self.view
        write_name(page, self.analysis.specimen)
        if self.analysis.origin.caveat and self.prefix != "sh":
            page.paragraph(self.analysis.origin.caveat, "warning")
        if view.reason:
            page.paragraph(SubscriptText(f"No result. {view.reason}"), "warning")
        for notice in view.notices:
            write_warning(page, notice, notice.text)
        for notice in view.upstream:
            write_warning(page, notice, str(notice))
        for group in view.groups:
            if isinstance(group, Grid):
                self._grid(group)
            else:
                self._group(group)
        fitted = self._fitted()
        if view.parameters and view.parameters.fit:
            self._parameters(view.parameters, fitted is not None)
        self._results()
        # Readings come last, so that there is room to add to them.
        for table in sorted(view.tables, key=lambda each: bool(each.path)):
            if table.path or table.indices:
                own = (self.live, fitted) if table is view.tables[0] else (LiveFormulas(), None)
                write_table(page, self.scope, self.prefix if table is view.tables[0] else "", table, *own)

    def _fitted(self) -> FittedReadings | None:
        test = "shrinkage" if self.prefix == "sh" else "swcc"
        readings = getattr(self.analysis.inputs, test)
        if not self.live.measured or not readings.used.any():
            return None
        return FittedReadings(
            readings, [row.included for row in value_at(self.analysis.specimen, readings.path)]
        )

    def _name(self, key: str) -> None:
        """Name the value in the row just written."""
        if self.prefix:
            row = self.page.row - 1
            self.page.name_cells(self.scope.named(f"{self.prefix}_{key}"), 1, row, row)

    def _group(self, group: Group) -> None:
        inputs = [each for each in group.inputs if not (isinstance(each, Choice) and each.option)]
        rows = self.analysis.specimen.swcc.readings
        if self.prefix == "sw" and group.key == "test" and any(row.method in CELL_METHODS for row in rows):
            inputs += [each for each in entries("swcc", *fields.PRESSURE_CELL) if each not in inputs]
        self.page.section(group.title)
        for each in inputs:
            if isinstance(each, Entry):
                self._entry(each)
            elif text := self._setting(each):
                self.page.line(
                    OutputCell(SubscriptText(each.title)),
                    OutputCell(SubscriptText(text), "text value", wide=True),
                )
        if group.outputs and self.live.state:
            self.page.section(f"{group.title} {CALCULATED}")
            for line in self.live.state:
                self._line(line)

    def _setting(self, setting: Input) -> str:
        assert not isinstance(setting, Entry)
        if isinstance(setting, Choice):
            return setting.choices.get(setting.value, setting.value)
        value = value_at(self.analysis.specimen, setting.path)
        if isinstance(setting, Toggle):
            return "Yes" if value else "No"
        return "; ".join(setting.choices.get(name, name) for name in value)

    def _entry(self, entry: Entry) -> None:
        field = fields.INITIAL_W if entry.path.endswith("initial.w") else entry.field
        cell = value_at(self.analysis.specimen, entry.path)
        value = written(cell, field.quantity)
        default = f"Empty stands for {entry.default}" if value is None and _is_number(entry.default) else ""
        text = label(field)
        self.page.line(
            OutputCell(SubscriptText(text)), input_cell(cell, field.quantity), _remark(default or field.help)
        )
        self.page.block.slots.append(InputCell(plain(text), entry.path, field.quantity, value))
        self._name(field.name)

    def _line(self, line: ResultLine, look: str = "label") -> None:
        value = _DISPLAY.unit(line.quantity).from_core(line.value)
        cell = calculated(
            value, line.formula and self.scope.named(line.formula), number_format(value, line.digits)
        )
        self.page.line(
            OutputCell(SubscriptText(_DISPLAY.label(line.label, line.quantity)), look),
            cell,
            _remark(line.remark),
        )
        self._name(line.name.removeprefix(f"{self.prefix}_"))

    def _grid(self, grid: Grid) -> None:
        self.page.section(f"{grid.title} {CALCULATED}")
        self.page.headings(grid.rows[0])
        for title, *texts in grid.rows[1:]:
            cells = [
                OutputCell(
                    float(text), "value", number_format(float(text), len(text.replace(".", "").lstrip("0")))
                )
                if _is_number(text)
                else OutputCell(text, "value")
                for text in texts
            ]
            self.page.line(OutputCell(SubscriptText(title)), *cells)

    def _parameters(self, parameters: Parameters, has_errors: bool) -> None:
        page, fit = self.page, parameters.fit
        assert fit
        page.section(f"Parameters {CALCULATED}")
        notes = (parameters.source, parameters.formula, parameters.conventions)
        page.paragraph(SubscriptText(". ".join(filter(None, notes))), "label")
        headings = ("Parameter", "Value", "Status", "Standard error", "95 % from", "95 % to", "Cell name")
        page.headings(headings, over_labels=True)
        for row in parameters.rows:
            self._parameter(parameters.path, row)
        if has_errors:
            unit = _DISPLAY.unit(parameters.quantity)
            title = "Sum of squared errors" + (f" ({unit.name}²)" if unit.name else "")
            formula, remark = (
                f"SUM({self.prefix}_squares)",
                " · ".join(parameters.measures(_DISPLAY)[1:]),
            )
            self._line(ResultLine(title, "sse", "", fit.sse / unit.factor**2, formula, remark))

    def _parameter(self, path: str, row: ParameterRow) -> None:
        assert row.value is not None
        name, quantity = row.parameter.name, row.parameter.quantity
        unit, text = _DISPLAY.unit(quantity), row.label(_DISPLAY)
        value = unit.from_core(row.value)
        cell = OutputCell(value, "input", number_format(value, 5), entered=True)
        link, expected = self.live.links.get(name, ("", None))
        linked = row.setting.value is None and expected is not None and math.isclose(expected, row.value)
        if linked:
            cell = cell._replace(content=Formula(self.scope.named(link), value), look="formula")
        spread = (
            [unit.from_core(each) for each in (row.error, *row.interval)]
            if row.error and row.interval
            else []
        )
        self.page.line(
            OutputCell(SubscriptText(text)),
            cell,
            OutputCell("linked" if linked else "fixed" if row.fixed else "fitted", "value"),
            *(calculated(each, None, number_format(each, 3)) for each in spread or [math.nan] * 3),
            OutputCell(self.scope.named(f"{self.prefix}_{name}"), "remark"),
        )
        self.page.block.slots.append(InputCell(plain(text), path, quantity, written(value), name, linked))
        self._name(name)

    def _results(self) -> None:
        facts = {each.key: each for each in self.view.facts}
        if facts or self.live.results:
            self.page.section(f"Results {CALCULATED}")
        for line in self.live.results:
            fact = facts.pop(line.fact, None)
            line = line if line.remark or not fact else replace(line, remark=fact.help)
            self._line(line, "headline" if fact and fact.headline else "label")
        for fact in facts.values():
            text = f"{fact.text}  ({fact.help})" if fact.help else fact.text
            title = OutputCell(SubscriptText(fact.label), "headline" if fact.headline else "label")
            self.page.line(title, OutputCell(SubscriptText(text), "text value", wide=True))
