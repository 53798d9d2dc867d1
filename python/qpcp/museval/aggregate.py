"""museval's own stores of scores. That package is imported when one is first asked for."""
from typing import Any

from ._optional import require


def __getattr__(name: str) -> Any:
    if name.startswith("_"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(require("museval").aggregate, name)


def __dir__() -> list[str]:
    return dir(require("museval").aggregate)
