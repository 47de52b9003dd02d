"""Reads exported files back, with other libraries than wrote them where there is one."""

import io
import zipfile
from xml.etree import ElementTree

from pypdf import PdfReader

WORD = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"


def pdf_text(content):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages).split())


def word_text(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = [ElementTree.fromstring(archive.read(f"word/{name}.xml")) for name in ("document", "footer1")]
    paragraphs = ("".join(node.itertext()) for part in parts for node in part.iter(f"{WORD}p"))
    return " ".join(" ".join(paragraphs).split())
