import pytest

from soilcurve.readers.answers.given import Answers
from support import read_specimens


@pytest.fixture
def read(tmp_path):
    """Reads text or bytes as a file, or a dictionary of rows by sheet as a workbook."""

    def read(content, name="soil.csv", **answers):
        if isinstance(content, dict):
            import openpyxl

            book, name = openpyxl.Workbook(), "soil.xlsx"
            book.remove(book.active)
            for title, rows in content.items():
                sheet = book.create_sheet(title)
                for row in rows:
                    sheet.append(row)
            book.save(tmp_path / name)
        else:
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_specimens(tmp_path / name, Answers(**answers))

    return read
