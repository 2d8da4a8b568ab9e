"""Labelled sheets, for programs that take their values by hand or from the clipboard."""

from collections.abc import Callable, Mapping, Sequence

from soilcurve.writers.fe.columns import SolverColumn
from soilcurve.writers.fe.material import Material
from soilcurve.writers.fe.request import Request
from soilcurve.writers.fe.result import ExportFile
from soilcurve.writers.fe.tabulate import Interpolation, SolverTable, tabulate
from soilcurve.writers.fe.target import MaterialText
from soilcurve.writers.fe.text import comments, in_ascii, number, rows, signature


def labelled(title: str, headings: Sequence[str], table: str) -> str:
    return "\n" + comments("#", [title]) + in_ascii("\t".join(headings)) + "\n" + table


def named_values(values: Mapping[str, float]) -> str:
    return "".join(f"{in_ascii(name)}\t{number(value)}\n" for name, value in values.items())


def parameters(title: str, values: Mapping[str, float]) -> str:
    return labelled(title, ["Parameter", "Value"], named_values(values))


def paste_tables(
    material: Material, request: Request, columns: Mapping[str, SolverColumn], lookup: Interpolation
) -> tuple[dict[str, SolverTable], dict[str, str], list[str]]:
    """For each titled column: its own table against suction, the bare rows to paste, and the labelled block."""
    units = request.units
    tables, clips, blocks = {}, {}, []
    for title, column in columns.items():
        tables[title] = table = tabulate(material, request, units.kpa_per_pressure, [column], lookup)
        clips[title] = rows(table.argument, *table.values)
        blocks.append(labelled(title, [f"Matric suction ({units.pressure})", column.label], clips[title]))
    return tables, clips, blocks


def section(material: Material, notes: Sequence[str], *blocks: str) -> dict[str, str]:
    return {"sheet": "\n" + comments("#", [f"Specimen: {material.name}", *notes]) + "".join(blocks)}


def sheet(name: str, title: str) -> Callable[[Sequence[MaterialText], Sequence[str]], list[ExportFile]]:
    """A target's `assemble` that puts each specimen's `section` under one heading."""

    def assemble(parts: Sequence[MaterialText], preface: Sequence[str]) -> list[ExportFile]:
        heading = comments("#", [signature(title), *preface])
        return [ExportFile(name, heading + "".join(part.blocks["sheet"] for part in parts))]

    return assemble
