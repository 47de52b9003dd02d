"""Detailed tables from the Census Data API, as the CSV files that data.census.gov would give."""

import csv
import io
import json
import os
import re
from contextlib import suppress

import requests

from smi_core.census.download import transport
from smi_core.census.download.links import KEY_SIGNUP
from smi_core.census.download.request import LATEST_YEAR, Request
from smi_core.errors import InputError
from smi_core.geography import gazetteer

Record = dict[str, str | None]

_ID_PARTS = ("state", "county", "county subdivision", "place", "tract")
_ZIP = "zip code tabulation area"
_NEW_KEY = f"Keys are free at {KEY_SIGNUP}, and work once you click the link in the Bureau's email."


class NoSuchTable(InputError):
    """The Bureau does not publish this table for these areas and this year."""


class _UnsupportedAreas(InputError):
    """The API does not know this way of choosing areas."""


class CensusApi:
    def __init__(self, session: requests.Session, request: Request, key: str) -> None:
        self._session, self._request, self._key = session, request, key.strip()
        root = os.environ.get("SMI_PLANNER_CENSUS_API") or "https://api.census.gov/data"
        self._url = f"{root.rstrip('/')}/{request.year}/acs/acs5"
        if not re.fullmatch(r"[A-Za-z0-9]{20,80}", self._key):
            raise InputError("That is not a Census API key, which is 40 letters and digits.", fix=_NEW_KEY)

    def table_csv(self, table: str) -> bytes:
        """The request's areas, their state and the nation."""
        areas = self._areas(table)
        columns = [name for name in next(iter(areas.values()), {}) if re.fullmatch(rf"{table}_\d+[EM]", name)]
        if not any(record.get(f"{table}_001E") is not None for record in areas.values()):
            raise NoSuchTable(
                f"The Census Bureau has no table {table} for {self._request.title}.",
                fix="Choose another kind of area or another year.",
            )
        fips = self._request.fips
        records = {
            geoid: record
            for geoid, area in (("0100000US", "us:1"), (f"0400000US{fips}", f"state:{fips}"))
            for record in self._records(table, {"for": area})
        } | dict(sorted(areas.items()))
        columns = ["NAME", *sorted(columns)]
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(["GEO_ID", *columns])
        if self._request.year > LATEST_YEAR:  # its lines may have moved, and only labels can tell
            writer.writerow(["Geography", "Geographic Area Name", *self._labels(table, columns[1:])])
        for geoid, record in records.items():
            writer.writerow(
                [geoid, *("null" if record.get(name) is None else record[name] for name in columns)]
            )
        return text.getvalue().encode()

    def _areas(self, table: str) -> dict[str, Record]:
        request = self._request
        prefix = f"{request.areas.summary_level}0000US"
        if request.kind == "zip":
            return {prefix + code: record for code, record in self._zip_areas(table).items()}
        records = self._records(table, {"for": f"{request.areas.api_name}:*", "in": f"state:{request.fips}"})
        return {
            prefix + "".join(record.get(part) or "" for part in _ID_PARTS): record
            for record in records
            if record.get("county subdivision") != "00000"  # filler for open water
        }

    def _zip_areas(self, table: str) -> dict[str, Record]:
        """A ZIP area that crosses a state line goes with the state of its postal town."""
        request, unlisted = self._request, self._request.state
        if request.year < 2020:
            records = self._records(table, {"for": f"{_ZIP}:*", "in": f"state:{request.fips}"})
        else:
            try:
                records = self._records(table, {"ucgid": f"pseudo(0400000US{request.fips}$8600000)"})
            except _UnsupportedAreas:
                records, unlisted = self._records(table, {"for": f"{_ZIP}:*"}), ""
        states = gazetteer.zips()["state"].to_dict()
        by_code = {
            (one.get(_ZIP) or one.get("ucgid") or one.get("GEO_ID") or "")[-5:]: one for one in records
        }
        return {code: one for code, one in by_code.items() if states.get(code, unlisted) == request.state}

    def _records(self, table: str, areas: dict[str, str]) -> list[Record]:
        query = {"get": f"NAME,group({table})", **areas, "key": self._key}
        reply = transport.get(self._session, self._url, query, what=f"Table {table}", fault=_fault)
        if reply.status == 204:
            return []
        if reply.status == 200 and reply.start.startswith("["):
            with suppress(ValueError, TypeError):
                header, *rows = json.loads(reply.content)
                if "NAME" in header:
                    return [dict(zip(header, row, strict=True)) for row in rows]
        raise self._refusal(table, reply)

    def _labels(self, table: str, columns: list[str]) -> list[str]:
        url = f"{self._url}/groups/{table}.json"
        reply = transport.get(self._session, url, {}, what=f"The labels of table {table}", fault=_fault)
        try:
            variables = json.loads(reply.content)["variables"]
            return [variables[name]["label"] for name in columns]
        except (ValueError, LookupError, TypeError):
            raise self._refusal(table, reply) from None

    def _refusal(self, table: str, reply: transport.Reply) -> InputError:
        if "_key" in reply.location or (reply.page_title or "").lower() in ("invalid key", "missing key"):
            return InputError("The Census Bureau did not accept the API key.", fix=_NEW_KEY)
        if reply.status == 404:
            return InputError(
                f"The Census Bureau has not published five-year tables for {self._request.year}.",
                fix=f"Choose an earlier year. The newest that we know of is {LATEST_YEAR}.",
            )
        if reply.page_title is not None:
            said = f'a web page ("{reply.page_title}")' if reply.page_title else "a web page"
        else:
            said = (
                f'"{reply.start}"' if reply.status == 400 else f"an unreadable reply (status {reply.status})"
            )
        said = re.sub(rf"{self._key}|(?<=key=)\w+", "(hidden)", said, flags=re.IGNORECASE)[:200]
        kind = InputError
        if reply.status == 400:
            kind = NoSuchTable if re.search("unknown variable|group", said) else _UnsupportedAreas
        return kind(
            f"In place of table {table}, the Census Bureau's server sent {said}.",
            fix="Try again later, or get the tables from data.census.gov, which needs no key.",
        )


def _fault(reply: transport.Reply) -> str:
    if reply.start.startswith("There was an error while running"):
        return "the Census Bureau's server had an error while running the query"
    cut_short = reply.start.startswith("[") and not re.search(rb"\]\s*\]\s*$", reply.content[-100:])
    return "the reply was cut short" if reply.status == 200 and cut_short else ""
