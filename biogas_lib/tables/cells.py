"""From a file's bytes to rows of text: encodings, separators and workbooks."""

import codecs
import csv
import datetime
import io
import itertools
import re
import unicodedata
import zipfile
from collections import Counter
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeAlias

from biogas_lib._checks import InputError

MAX_BYTES = 100_000_000
_MAX_UNPACKED = 6 * MAX_BYTES  # a workbook's XML is bulkier than the same table as text
_CODE_PAGES = ["cp932", "gb18030", "cp949", "cp950", *(f"cp{n}" for n in range(1250, 1259))]
_CORES = {"gb18030": "gb2312", "cp949": "euc_kr"}
_SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars"}
_INVISIBLE = {0: None, 0xFEFF: None, 0x200B: None, 0xA0: " ", 0x202F: " "}

# Not a list: the garbage collector would walk a million of those again and again.
Row: TypeAlias = tuple[str, ...]


class Sheet(NamedTuple):
    """Rows of text, where row i is row i + 1 of the file; `separator` is "" for a workbook."""

    name: str
    rows: list[Row]
    separator: str
    notes: list[str]


def read_sheets(path: Path, encoding: str | None = None) -> list[Sheet]:
    """Every sheet of a workbook that holds anything, or the one sheet of a text file."""
    try:
        if (size := path.stat().st_size) > MAX_BYTES:
            raise _too_large(path, size, MAX_BYTES)
        with path.open("rb") as file:
            content = file.read(size or MAX_BYTES + 1)  # a pipe has no size
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if len(content) > MAX_BYTES:
        raise _too_large(path, len(content), MAX_BYTES)
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        sheets = _workbook(path, content)
    else:
        sheets = [_delimited(path, *_decode(path, content, encoding))]
    if filled := [sheet for sheet in sheets if any(map(any, sheet.rows))]:
        return filled
    raise InputError(f"{path.name} is empty")


def _too_large(path: Path, size: int, limit: int) -> InputError:
    return InputError(f"{path.name} holds {size / 1e6:.0f} MB; the limit is {limit / 1e6:.0f} MB")


def _clean(text: str) -> str:
    if any(chr(code) in text for code in _INVISIBLE):
        text = text.translate(_INVISIBLE)
    return unicodedata.normalize("NFC", text)


def _decode(path: Path, content: bytes, encoding: str | None) -> tuple[str, str]:
    head = content[:400]
    if encoding is None:
        if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
            encoding = "utf-32"
        elif head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            encoding = "utf-16"
        elif max(even := head[::2].count(0), odd := head[1::2].count(0)) > len(head) / 4:
            encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        return content.decode(encoding or "utf-8"), (encoding or "utf-8").upper() + " text"
    except LookupError:
        raise InputError(f"the encoding {encoding!r} is not known; try cp1252 or utf-8") from None
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        if encoding or (not content.decode("utf-8", "ignore").isascii() and _mostly_utf8(content)):
            raise InputError(
                f"{path.name}, row {line}: a byte is not valid {(encoding or 'utf-8').upper()}; "
                "retype that row, or name the file's encoding"
            ) from None
    page = _code_page(content)
    if page is None:
        raise InputError(f"{path.name} is not text or a workbook that can be read; save it as CSV")
    note = f"not Unicode, so read as {page} (if names look wrong, name the encoding)"
    return content.decode(page), note


def _mostly_utf8(content: bytes) -> bool:
    text = content[:1_000_000].decode("utf-8", "replace")
    broken = text.count("\ufffd")
    return len(re.findall(r"[^\x00-\x7f]", text)) - broken >= 2 * broken


def _code_page(content: bytes) -> str | None:
    from charset_normalizer import from_bytes

    # Only the cells with unusual bytes say anything about the code page.
    cells = list(dict.fromkeys(c for c in re.split(rb"[\r\n\t;,]", content) if not c.isascii()))
    sample = b" ".join(cells[:500])
    high = sum(byte > 127 for byte in sample)
    latin = sum(byte < 128 and chr(byte).isalpha() for byte in sample)
    # Statistics fail on a few accents among Latin letters, where Western is the likely page.
    western = not re.search(rb"[\x80-\xff]{4}", sample) and (latin >= high or high <= 2)
    pages = ["cp1252"] if western else []
    pages += [match.encoding for match in from_bytes(sample, cp_isolation=_CODE_PAGES)]
    pages += _CODE_PAGES
    # The wide Chinese and Korean pages decode almost anything, but real text keeps to their cores.
    pages.sort(key=lambda page: page in _CORES and _decoded(sample, _CORES[page]) is None)
    for page in dict.fromkeys(pages):
        text = _decoded(content, page)
        if text is not None and not re.search(r"[\x01-\x08\x0e-\x19]", text):
            return page
    return None


def _decoded(content: bytes, page: str) -> str | None:
    try:
        return content.decode(page)
    except UnicodeDecodeError:
        return None


def _delimited(path: Path, text: str, note: str) -> Sheet:
    text = _clean(text)
    if hint := re.match(r'"?sep=(.)"?[ \t]*(?=[\r\n])', text, re.IGNORECASE):
        separator, text = hint[1], text[hint.end() :]
    else:
        head = text[:50_000]
        present = [candidate for candidate in _SEPARATORS if candidate in head] or [","]
        separator = max(present, key=partial(_regularity, head)) if present[1:] else present[0]
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=separator != "\t"
    )
    try:
        rows = [tuple(map(str.strip, row)) for row in reader]
    except csv.Error as error:
        raise InputError(f"{path.name}, row {reader.line_num}: {error}; is a quote open?") from None
    return Sheet("", rows, separator, [f"{note}, split at {_SEPARATORS.get(separator, separator)}"])


def _regularity(text: str, separator: str) -> int:
    """How many of the first rows this separator cuts to one common width."""
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    widths = Counter(len(row) for row in itertools.islice(reader, 200) if len(row) > 1)
    # Decimal commas cut most rows too, but a tab or semicolon is seldom there by accident.
    return max(widths.values(), default=0) * (1 if separator in ",|" else 2)


def _workbook(path: Path, content: bytes) -> list[Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if content.startswith(b"PK"):
            size = sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(content)).infolist())
            if size > _MAX_UNPACKED:
                raise _too_large(path, size, _MAX_UNPACKED)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        grids = {name: book.get_sheet_by_name(name).to_python(False) for name in book.sheet_names}
    except (CalamineError, zipfile.BadZipFile) as error:
        raise InputError(f"{path.name} is not a workbook that can be read: {error}") from None
    return [
        Sheet(name, [tuple(map(_text, row)) for row in grid], "", [f"sheet {name!r}"])
        for name, grid in grids.items()
    ]


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return _clean(str(cell)).strip()
