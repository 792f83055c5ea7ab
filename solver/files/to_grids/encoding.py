"""Bytes to text, for files that may or may not say how they are encoded."""

import codecs
import re
from typing import NamedTuple

from solver.model.errors import InputError
from solver.model.notices import Notice, Remedy

ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "gb18030": "Chinese (GBK)",
    "cp950": "Chinese (Big5)",
    "cp932": "Japanese (Shift JIS)",
    "cp949": "Korean",
    "cp1252": "Western (Windows-1252)",
    "cp1250": "Central European (Windows-1250)",
    "cp1251": "Cyrillic (Windows-1251)",
    "cp1253": "Greek (Windows-1253)",
    "cp1254": "Turkish (Windows-1254)",
    "cp850": "Western (DOS)",
    "mac_roman": "Western (Mac)",
}
_BYTE_ORDER_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
_NOT_TEXT = Notice(
    "unknown_format",
    "This is neither a text table (CSV, TSV) nor a workbook. If it was saved as a workbook, it is "
    "damaged: export it again.",
)


class Decoded(NamedTuple):
    text: str
    encoding: str
    is_guess: bool = False


def decode(data: bytes, chosen: str | None = None) -> Decoded:
    # One flag is for all files, so a file that names its own encoding keeps that.
    chosen = None if data.startswith(_BYTE_ORDER_MARKS) else chosen
    encoding = chosen or _wide_encoding(data) or _detected(data)
    try:
        text = data.decode(encoding)
    except LookupError:
        template = "{encoding:quote} is not a known encoding."
        raise InputError(Notice("unknown_encoding", template, encoding=encoding)) from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        fault = Notice(
            "wrong_encoding",
            "Line {line} is not {encoding} text: choose another encoding.",
            remedy=Remedy("encoding"),
            field="encoding",
            line=line,
            encoding=encoding,
        )
        raise InputError(fault) from None
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if "\0" in text:
        if re.search(r"[\x01-\x08\x0e-\x1a]", text):
            raise InputError(_NOT_TEXT)
        text = text.replace("\0", "")  # Fixed-width exports pad with it.
    return Decoded(text, encoding, not chosen and not encoding.startswith("utf"))


def _detected(data: bytes) -> str:
    import chardet

    candidates = [*ENCODINGS, "ascii", "utf-8-sig", "utf-32"]
    found = chardet.detect(
        data, max_bytes=len(data) + 1, include_encodings=candidates, compat_names=False
    )
    if found["encoding"] is None:
        raise InputError(_NOT_TEXT)
    return "utf-8" if found["encoding"] in ("ascii", "utf-8-sig") else found["encoding"]


def _wide_encoding(data: bytes) -> str | None:
    """Detects UTF-16 without a byte-order mark, by the zero bytes in its ASCII characters."""
    head = data[:4000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) * 10 < len(head) or min(even, odd) * 4 >= max(even, odd):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"
