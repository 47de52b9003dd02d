"""The options and steps that every command which starts from an estimate shares."""

import argparse
import sys
from collections.abc import Collection, Iterable
from pathlib import Path

from smi_core.builtin import load_builtin
from smi_core.census import read_census
from smi_core.errors import InputError
from smi_core.geography.levels import LEVELS
from smi_core.models.registry import MODELS
from smi_core.models.result import Estimate
from smi_core.models.run import estimate
from smi_core.profiles import Profiles
from smi_core.settings import DEFAULT_RATE_PCT, HOLDABLE, MARITAL_READINGS, Anchor, Settings

_MOST_LEFT_OUT_LINES = 20


def add_estimate_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="*", type=Path, metavar="FILE_OR_FOLDER", help="census tables (default: built-in data)"
    )
    parser.add_argument("--level", choices=list(LEVELS), help="default: the files' finest level, or state")
    parser.add_argument("--state", help="only this state, such as MA")
    parser.add_argument("--year", type=int, help="the data's last year, where the files do not say")
    parser.add_argument("--method", choices=list(MODELS), default="hudson", help="default: hudson")
    parser.add_argument(
        "--anchor",
        default=str(DEFAULT_RATE_PCT),
        metavar="RATE[,LOWER,UPPER]|none",
        help=f"the national rate in percent (default: {DEFAULT_RATE_PCT})",
    )
    parser.add_argument("--state-anchor", metavar="RATE[,LOWER,UPPER]", help="the own rate of --state")
    parser.add_argument(
        "--hold",
        default="",
        metavar="PREDICTOR[,...]",
        help=f"hold at national shares: {', '.join(HOLDABLE)}",
    )
    parser.add_argument(
        "--marital-reading",
        choices=MARITAL_READINGS,
        default=MARITAL_READINGS[0],
        help="federal-tract only: the notice's two marital odds ratios as printed (default), or exchanged",
    )
    parser.add_argument("--regions", type=Path, metavar="FILE", help="two columns: an area and its region")


def settings_from(arguments: argparse.Namespace) -> Settings:
    if arguments.state_anchor and not arguments.state:
        raise InputError("--state-anchor needs a state.", fix="Add --state, such as --state MA.")
    return Settings(
        method=arguments.method,
        anchor=None if arguments.anchor.strip().lower() == "none" else Anchor.parse(arguments.anchor),
        state_anchor=Anchor.parse(arguments.state_anchor, arguments.state)
        if arguments.state_anchor
        else None,
        hold=tuple(name.strip().lower() for name in arguments.hold.split(",") if name.strip()),
        marital_reading=arguments.marital_reading,
        state=arguments.state,
        level=arguments.level,
    )


def profiles_from(arguments: argparse.Namespace) -> Profiles:
    if arguments.files:
        return read_census(arguments.files, year=arguments.year)
    profiles = load_builtin()
    if arguments.year not in (None, profiles.source.year):
        raise InputError(
            f"The built-in data is {profiles.source.label}, not {arguments.year}.",
            fix="Leave out --year, or name census tables for that year.",
        )
    return profiles


def estimate_from(arguments: argparse.Namespace) -> Estimate:
    settings = settings_from(arguments)
    result = estimate(profiles_from(arguments), settings)
    if arguments.regions is None:
        return result
    from smi_core.commands.regions import with_regions_file

    return with_regions_file(result, arguments.regions)


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        print(note, file=sys.stderr)


def print_estimate_notes(result: Estimate, area_notes: Iterable[str] = ()) -> None:
    left_out = [f"Left out: {area}: {reason}" for area, reason in result.left_out]
    if len(left_out) > _MOST_LEFT_OUT_LINES:
        more = len(left_out) - _MOST_LEFT_OUT_LINES
        left_out[_MOST_LEFT_OUT_LINES:] = [f"Left out: {more:,} more areas. The Data page lists them all."]
    print_notes([result.source_line, *result.notes, *area_notes, *left_out])


def output_format(path: Path | None, formats: Collection[str]) -> str:
    """The format that -o asks for. Check it before the work starts, not after."""
    suffix = "csv" if path is None else path.suffix.lower().lstrip(".")
    if suffix not in formats:
        endings = ", ".join(f".{name}" for name in formats)
        raise InputError(
            "This kind of file cannot be written.", where=str(path), fix=f"End the name in {endings}."
        )
    return suffix


def write_output(path: Path | None, content: bytes) -> None:
    """With no path, write text to standard output."""
    if path is None:
        sys.stdout.write(content.decode("utf-8-sig"))
        return
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(
            f"The file cannot be written ({error.strerror}).",
            where=str(path),
            fix="Check that the folder exists and the file is not open in another program.",
        ) from None
