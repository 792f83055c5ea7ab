"""Bytes to text, for files that may or may not say how they are encoded."""

import codecs
import io
import re
from itertools import filterfalse, islice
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
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = set("áàâãäåçéèêëíìîïñóòôõöúùûüýßæøÁÀÂÃÄÅÇÉÈÊÍÎÑÓÔÕÖÚÜÆØ€£°ºª²³µ×–—’‘“”„«»®™©·…½¼\xa0")
_SAMPLE_LINES, _SAMPLE_BYTES = 5000, 200_000


class Decoded(NamedTuple):
    text: str
    encoding: str
    is_guess: bool = False


def decode(data: bytes, chosen: str | None = None) -> Decoded:
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    encoding, is_guess = marked or chosen or _wide_encoding(data), False
    if encoding is None:
        encoding, is_guess = ("utf-8", False) if _decodes(data, "utf-8") else _code_page(data)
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
            template = "This is neither a text table (CSV, TSV) nor a workbook."
            raise InputError(Notice("unknown_format", template))
        text = text.replace("\0", "")  # Fixed-width exports pad with it.
    return Decoded(text, encoding, is_guess)


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _wide_encoding(data: bytes) -> str | None:
    """Detects UTF-16 without a byte-order mark, by the zero bytes in its ASCII characters."""
    head = data[:4000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) * 10 < len(head) or min(even, odd) * 4 >= max(even, odd):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _code_page(data: bytes) -> tuple[str, bool]:
    """Statistical detection misjudges short tables, so the two usual cases are tested first."""
    foreign = filterfalse(bytes.isascii, io.BytesIO(data))
    sample = b"".join(islice(foreign, _SAMPLE_LINES))[:_SAMPLE_BYTES]
    if _reads_as_chinese(sample.decode("gb18030", "ignore")) and _decodes(data, "gb18030"):
        # Korean uses the first third of GBK's codes. Longer Chinese text uses later ones too.
        pairs = re.findall(rb"[\x81-\xfe].", sample)
        could_be_korean = max(pairs) < b"\xc9" and _decodes(data, "cp949")
        return "cp949" if could_be_korean and len(set(pairs)) > 12 else "gb18030", could_be_korean
    as_utf8 = re.findall(r"[^\x00-\x7f]", sample.decode("utf-8", "replace"))
    if 2 * as_utf8.count("\ufffd") <= len(as_utf8):
        return "utf-8", False  # It has stray bytes, and decoding will report their line.
    text = sample.decode("cp1252", "replace")
    accents = re.findall(r"[^\x00-\x7f]+", text)
    if _decodes(data, "cp1252") and all(len(run) < 4 and set(run) <= _WESTERN for run in accents):
        return "cp1252", bool(re.search(r"[a-z][²³µ£][a-z]", text))

    if _decodes(data, "cp1251") and _reads_as_russian(sample.decode("cp1251")):
        return "cp1251", True

    from charset_normalizer import from_bytes

    match = from_bytes(sample, cp_isolation=[*ENCODINGS][2:]).best()
    return match.encoding if match else "cp1252", True


def _reads_as_russian(text: str) -> bool:
    """Greek has its capitals in the same places, but not its vowels."""
    found = [word for word in re.findall(r"[^\W\d_]+", text) if not word.isascii()]
    proper = "".join(word for word in found if re.fullmatch(r"[А-ЯЁ]?[а-яё]+|[А-ЯЁ]+", word))
    vowels = len(re.findall("[аеёиоуыэюя]", proper.lower()))
    return len(proper) > 0.9 * len("".join(found)) and vowels > 0.3 * len(proper)


def _reads_as_chinese(text: str) -> bool:
    foreign = re.findall(r"[^\x00-\x7f]", text)
    common = sum(b"\xa1" <= char.encode("gb2312", "replace") < b"\xd8" for char in foreign)
    inside_words = len(re.findall(r"[A-Za-z][^\x00-\x7f][a-z]", text))
    return common > 0.7 * len(foreign) and inside_words * 2 < len(foreign)
