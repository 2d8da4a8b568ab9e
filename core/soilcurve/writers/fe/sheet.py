"""Labelled sheets, for programs that take their values by hand or from the clipboard."""

from collections.abc import Callable, Mapping, Sequence

from soilcurve.writers.fe.material import Material
from soilcurve.writers.fe.result import ExportFile
from soilcurve.writers.fe.target import Part
from soilcurve.writers.fe.text import comments, in_ascii, number, signature


def labelled(title: str, headings: Sequence[str], table: str) -> str:
    return "\n" + comments("#", [title]) + in_ascii("\t".join(headings)) + "\n" + table


def parameters(title: str, values: Mapping[str, float]) -> str:
    lines = "".join(f"{in_ascii(name)}\t{number(value)}\n" for name, value in values.items())
    return labelled(title, ["Parameter", "Value"], lines)


def section(material: Material, notes: Sequence[str], *blocks: str) -> dict[str, str]:
    return {"sheet": "\n" + comments("#", [f"Specimen: {material.name}", *notes]) + "".join(blocks)}


def sheet(name: str, title: str) -> Callable[[Sequence[Part], Sequence[str]], list[ExportFile]]:
    """A target's `assemble` that puts each specimen's `section` under one heading."""

    def assemble(parts: Sequence[Part], preface: Sequence[str]) -> list[ExportFile]:
        heading = comments("#", [signature(title), *preface])
        return [ExportFile(name, heading + "".join(part.blocks["sheet"] for part in parts))]

    return assemble
