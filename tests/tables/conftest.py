import io
import zipfile

import openpyxl
import pytest


@pytest.fixture
def saved(tmp_path):
    """Save text or bytes, and return the path."""

    def save(content, name="catch.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def workbook(saved):
    """Save sheets of rows. `edit` changes the first sheet, and `xml` replaces bytes in the file."""

    def save(edit=None, xml=None, **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        if edit:
            edit(book.worksheets[0])
        plain, edited = io.BytesIO(), io.BytesIO()
        book.save(plain)
        with zipfile.ZipFile(plain) as source, zipfile.ZipFile(edited, "w") as target:
            for name in source.namelist():
                content = source.read(name)
                for old, new in (xml or {}).items():
                    content = content.replace(old, new)
                target.writestr(name, content, zipfile.ZIP_DEFLATED)
        return saved(edited.getvalue(), "catch.xlsx")

    return save
