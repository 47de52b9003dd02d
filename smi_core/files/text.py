"""Text encodings and separators."""

import codecs
import csv
from collections import Counter

from smi_core.errors import InputError
from smi_core.files.inputs import InputFile, refuse_web_page

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SEPARATORS = ",\t;|"
_CHUNK = 1 << 20


def as_utf8(file: InputFile) -> bytes:
    """The file's text in UTF-8. A file that already is UTF-8 is not copied, and keeps its byte-order mark."""
    content = file.content
    if encoding := _wide_encoding(content):
        try:
            content = content.decode(encoding).encode()
        except UnicodeError:
            raise _not_text(file) from None
    elif not _is_utf8(content):
        content = content.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace").encode()
    start = content[:4096]
    if b"\0" in start or start.startswith(b"%PDF"):
        raise _not_text(file)
    refuse_web_page(file.name, start)
    return content


def _not_text(file: InputFile) -> InputError:
    return InputError(
        "This is not a table, or it is damaged.", where=file.name, fix="Save it as CSV or .xlsx."
    )


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows as a zero in every other byte.
    even, odd = content[0:400:2], content[1:400:2]
    if odd.count(0) > 0.8 * len(odd) and not even.count(0):
        return "utf-16-le"
    if even.count(0) > 0.8 * len(even) and not odd.count(0):
        return "utf-16-be"
    return None


def _is_utf8(content: bytes) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    view = memoryview(content)
    try:
        for start in range(0, len(content), _CHUNK):
            decoder.decode(view[start : start + _CHUNK])
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True


def find_separator(lines: list[str]) -> str:
    """The separator that cuts the most lines into one same number of cells."""

    def score(separator: str) -> tuple[int, int]:
        try:
            rows = list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
        except csv.Error:
            return 0, 0
        widths = Counter(len(row) for row in rows if len(row) > 1)
        lines_cut, width = max(((count, width) for width, count in widths.items()), default=(0, 0))
        # Commas are common inside cells, so they lose a tie.
        return lines_cut, 0 if separator == "," and lines_cut else width

    return max(_SEPARATORS, key=score)
