"""Gives pyproject.toml the README as a package index shows it, where relative links lead nowhere.

With QPCP_REPOSITORY_URL, the address of the project on GitHub or GitLab, they lead there. Without
it, they become plain text.
"""
import os
import re
from collections.abc import Mapping
from pathlib import Path

RELATIVE_LINK = re.compile(r"(?P<picture>!?)\[(?P<text>[^]]*)\]\((?!\w+:)(?P<path>[^)]*)\)")
WHERE = "\nThe pages in `docs/` and `results/` are installed in the environment's `share/qpcp/`.\n"


def page(readme: str, url: str) -> str:
    def linked(link: re.Match[str]) -> str:
        view = "raw" if link["picture"] else "blob"
        return f"{link['picture']}[{link['text']}]({url.rstrip('/')}/{view}/HEAD/{link['path']})"

    def plain(link: re.Match[str]) -> str:
        return "" if link["picture"] else f"{link['text']} (`{link['path'].partition('#')[0]}`)"

    return RELATIVE_LINK.sub(linked, readme) if url else RELATIVE_LINK.sub(plain, readme) + WHERE


def dynamic_metadata(_settings: Mapping[str, object],
                     _project: Mapping[str, object]) -> dict[str, dict[str, str]]:
    text = page(Path("README.md").read_text("utf-8"), os.environ.get("QPCP_REPOSITORY_URL", ""))
    return {"readme": {"content-type": "text/markdown", "text": text}}
