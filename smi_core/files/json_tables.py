"""JSON as rows of text: the Census API's arrays, lists of records, and Census Reporter's replies."""

import json
import re
from collections.abc import Iterable
from typing import Any

from smi_core.errors import InputError
from smi_core.files import limits
from smi_core.files.workbooks import cell_text


class NotATable(InputError):
    """A sound file of another kind, such as GeoJSON. Among other files it can be passed over."""


def is_json(content: bytes) -> bool:
    return bool(re.match(rb'(\xef\xbb\xbf)?\s*(\[\s*[\[{]|\{\s*")', content[:1000]))


def json_rows(name: str, content: bytes) -> list[list[str]]:
    limits.check_bytes(len(content), limits.MAX_JSON_BYTES, name, "The JSON file", limits.SAVE_AS_CSV)
    # A bracket takes several times the memory of a value.
    values = content.count(b",") + 3 * (content.count(b"[") + content.count(b"{"))
    limits.check_count(values, limits.MAX_JSON_VALUES, "values", name, limits.SAVE_AS_CSV)
    try:
        data = json.loads(content)
    except (ValueError, RecursionError):
        raise InputError(
            "The JSON is damaged or was cut short.", where=name, fix="Download it again."
        ) from None
    rows: Iterable[list[object]]
    title = []
    if isinstance(data, dict) and isinstance(data.get("response"), dict):  # data.census.gov's wrapper
        data = data["response"].get("data")
    elif isinstance(data, dict) and {"data", "geography", "release"} <= data.keys():
        try:
            title, data = [[data["release"]["id"]]], _reporter_records(data)
        except (AttributeError, KeyError, TypeError):
            data = None
    if isinstance(data, list) and all(isinstance(row, list) for row in data):
        rows = data
    elif isinstance(data, list) and all(isinstance(row, dict) for row in data):
        header = list(dict.fromkeys(key for row in data for key in row))
        limits.check_count(len(header) * len(data), limits.MAX_JSON_VALUES, "values", name)
        rows = [*title, header, *([row.get(key) for key in header] for row in data)]
    else:
        raise NotATable("This JSON does not hold a table of rows.", where=name, fix="Save the table as CSV.")
    return [[_text(cell) for cell in row] for row in rows]


def _text(cell: object) -> str:
    text = cell if isinstance(cell, str) else cell_text(cell)
    return text if text.isascii() else text.encode(errors="replace").decode()  # JSON allows half an emoji


def _reporter_records(reply: dict[str, Any]) -> list[dict[str, object]]:
    """With the headings of Census Reporter's own CSV files."""
    records = []
    for geoid, tables in reply["data"].items():
        record = {"geoid": geoid, "name": reply["geography"][geoid]["name"]}
        for table in tables.values():
            record |= table["estimate"] | {f"{line}, Error": moe for line, moe in table["error"].items()}
        records.append(record)
    return records
