"""A huge number in a cell that is formatted as a date stops the workbook library."""

import io
import re
from zipfile import ZipFile

# Excel's last day is 31 December 9999.
_LAST_DAY = 2_958_465
_STYLED_NUMBER = re.compile(
    rb'(<(?:\w+:)?c\s[^<>]*?)\bs="\d+"([^<>/]*>(?:<(?:\w+:)?f[^<]*(?:</(?:\w+:)?f>)?)?'
    rb"<(?:\w+:)?v>(-?\d[\d.]*(?:[eE][-+]?\d+)?)<)"
)


def without_impossible_dates(data: bytes) -> bytes:
    """The XLSX file with the format removed from every number that is too large to be a date."""

    def unstyled(cell: re.Match[bytes]) -> bytes:
        return cell[1] + cell[2] if abs(float(cell[3])) > _LAST_DAY else cell[0]

    copy = io.BytesIO()
    with ZipFile(io.BytesIO(data)) as archive, ZipFile(copy, "w") as mended:
        for name in archive.namelist():
            part = archive.read(name)
            is_sheet = name.startswith("xl/worksheets/")
            mended.writestr(name, _STYLED_NUMBER.sub(unstyled, part) if is_sheet else part)
    return copy.getvalue()
