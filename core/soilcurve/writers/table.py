"""A table as CSV that a spreadsheet opens as it was shown."""

import csv
import io

from soilcurve.base.units import Display
from soilcurve.editing.typing_in import as_text_cell
from soilcurve.views.tables import Table


def csv_bytes(table: Table, display: Display) -> bytes:
    """The table's headings and cells as they are shown, in UTF-8."""
    columns = range(len(table.columns))
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow([table.heading(column, display) for column in columns])
    for row in range(len(table.indices)):
        writer.writerow([as_text_cell(table.text(row, column, display)) for column in columns])
    return text.getvalue().encode(
        "utf-8-sig"
    )  # without the byte-order mark, Excel misreads the Greek letters
