"""HTTP with time-outs, bounded retries and a size limit, which never lets an API key out.

The key travels in the address, and `requests` and urllib3 repeat addresses in their errors and logs.
"""

import logging
import re
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from urllib.parse import quote, urlencode

import requests

from smi_core.errors import InputError
from smi_core.files import limits
from smi_core.version import __version__

TIMEOUTS = (10.0, 120.0)  # seconds to connect, and of silence: large tables take the API a while to start
MOST_SECONDS = 900.0  # for one reply, however it trickles in
PAUSES = (1.0, 4.0)  # before the second and the third try
MAX_REPLY_BYTES = limits.MAX_JSON_BYTES

_KEY = re.compile(r"(key(?:=|%3D))[^&\s'\"]+", re.IGNORECASE)
_LATER = "Try again later. Earlier downloads still work."


def _redact(record: logging.LogRecord) -> bool:
    message = record.getMessage()
    if _KEY.search(message):
        record.msg, record.args, record.exc_info = _KEY.sub(r"\1(hidden)", message), (), None
    return True


# A logger's filters do not apply to its children.
for _name in ("connectionpool", "connection", "poolmanager", "response", "util.retry"):
    logging.getLogger(f"urllib3.{_name}").addFilter(_redact)


@dataclass(frozen=True)
class Reply:
    status: int
    content: bytes = field(repr=False)
    location: str = field(default="", repr=False)

    @property
    def start(self) -> str:
        return self.content[:2000].decode("utf-8-sig", "replace").strip()

    @property
    def page_title(self) -> str | None:
        """The title if this is a web page, which the Bureau sends with status 200 too."""
        if not self.start.startswith("<"):
            return None
        title = re.search(r"<title>([^<]{1,80})", self.start, re.IGNORECASE)
        return " ".join(title[1].split()) if title else ""


def new_session() -> requests.Session:
    session = requests.Session()
    session.headers["User-Agent"] = f"smi-planner/{__version__}"
    return session


def get(
    session: requests.Session,
    url: str,
    query: Mapping[str, str],
    *,
    what: str,
    fault: Callable[[Reply], str],
    on_bytes: Callable[[int, int], object] | None = None,
) -> Reply:
    """`fault` names what is wrong with a reply that is worth another try, or returns ""."""
    address = f"{url}?{urlencode(query, quote_via=quote, safe=':*,()$')}" if query else url
    for pause in (0.0, *PAUSES):
        time.sleep(pause)
        fix = _LATER
        try:
            reply = _get_once(session, address, what, on_bytes, follow="key" not in query)
        except requests.Timeout:
            cause = "the Census Bureau's server took too long to answer"
        except requests.exceptions.SSLError:
            cause = "a secure connection to the Census Bureau could not be verified"
            fix = "If your network inspects traffic, set REQUESTS_CA_BUNDLE to its certificate file."
        except requests.ConnectionError:
            cause = "the Census Bureau's server could not be reached"
            fix = "Check your internet connection. Earlier downloads still work."
        except (requests.RequestException, OSError):
            cause = "the connection to the Census Bureau broke off"
        else:
            cause = _busy(reply.status) or fault(reply)
            if not cause:
                return reply
    # Raised outside the handlers, so that it carries none of their exceptions.
    raise InputError(f"{what} did not download in {len(PAUSES) + 1} tries: {cause}.", fix=fix)


def _busy(status: int) -> str:
    if status == 429:
        return "the Census Bureau's server is turning away frequent requests"
    return f"the Census Bureau's server has a fault (error {status})" if status >= 500 else ""


def _get_once(
    session: requests.Session,
    address: str,
    what: str,
    on_bytes: Callable[[int, int], object] | None,
    follow: bool,
) -> Reply:
    deadline = time.monotonic() + MOST_SECONDS
    with session.get(address, timeout=TIMEOUTS, allow_redirects=follow, stream=True) as response:
        length = response.headers.get("Content-Length", "")
        expected = int(length) if length.isdecimal() else 0
        content = bytearray()
        for chunk in response.iter_content(1 << 16):
            content += chunk
            if max(len(content), expected) > MAX_REPLY_BYTES:
                raise InputError(
                    f"{what} is larger than the limit of {MAX_REPLY_BYTES // limits.MB} MB.",
                    fix="Choose larger areas.",
                )
            if time.monotonic() > deadline:
                raise requests.Timeout
            if on_bytes:
                on_bytes(len(content), expected)
        return Reply(response.status_code, bytes(content), response.headers.get("Location", ""))
