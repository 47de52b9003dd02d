"""Keeps users' words as words wherever they are shown: never markup, a formula or a path."""

import re
import unicodedata

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]+")
_PLOTLY = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "$": "&#36;", "{": "&#123;"})
_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d")
_LONGEST_STEM = 80


def one_line(text: str) -> str:
    """Line breaks and control characters, which would corrupt an SVG or Word file, become a space."""
    return _CONTROL.sub(" ", text)


def for_plotly(text: str) -> str:
    """For titles, labels and hover templates, which read tags, `%{fields}` and `$formulas$`."""
    return one_line(text).translate(_PLOTLY)


def for_matplotlib(text: str) -> str:
    """matplotlib reads whatever stands between two dollar signs as a formula."""
    return one_line(text).replace("$", r"\$")


def for_markdown(text: str) -> str:
    """For Markdown, including Streamlit's `$formulas$` and `:red[directives]`."""
    return _PUNCTUATION.sub(r"\\\g<0>", one_line(text).strip())


def file_name(title: str, extension: str) -> str:
    """A name that is safe on every system.

    >>> file_name("Doña Ana: need / $ per head", "png")
    'dona-ana-need-per-head.png'
    """
    letters = "".join(c for c in unicodedata.normalize("NFKD", title) if not unicodedata.combining(c))
    words = re.findall(r"[a-z0-9]+", re.sub("['’ʻ]", "", letters.lower()))
    stem = "-".join(words)[:_LONGEST_STEM].rstrip("-") or "smi-planner"
    if _WINDOWS_DEVICE.fullmatch(stem):
        stem = f"smi-planner-{stem}"
    return f"{stem}.{extension.lstrip('.')}"
