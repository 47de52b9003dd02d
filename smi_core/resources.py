"""Where the files that ship with the product are, in a checkout or in an installed wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
APP_ROOT = _PACKAGE / "_app" if (_PACKAGE / "_app").is_dir() else _PACKAGE.parent
DATA_DIR = APP_ROOT / "data"
STATIC_DIR = APP_ROOT / "static"
