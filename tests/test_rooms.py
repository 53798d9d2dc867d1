"""Each room includes only those that docs/architecture.md puts below it."""
import re

from helpers import PROJECT

BASE = {"compute", "io", "audio"}
BELOW_RUNNER = BASE | {"solver", "datasets", "separation", "eval"}
MAY_USE = {
    "compute": set(), "io": set(), "audio": BASE, "solver": {"compute"},
    "datasets": BASE | {"solver"}, "separation": BASE | {"solver"},
    "eval": BASE | {"solver", "datasets"}, "runner": BELOW_RUNNER,
    "cli": BELOW_RUNNER | {"runner"}, "python": BELOW_RUNNER | {"runner"},
}


def room_of(path):
    folder = re.sub("^(include/)?(qpcp/|base/)?", "", path).partition("/")[0]
    return {"stems": "datasets", "tables": "eval"}.get(folder, folder)


def test_dependencies_point_one_way():
    files = [file for room in {*MAY_USE, "base", "include"} for file in PROJECT.glob(
        f"{room}/**/*.[ch]pp") if not re.search("^test_|_test$|_bench$", file.stem)]
    assert len(files) > 300
    for file in files:
        room = room_of(str(file.relative_to(PROJECT)))
        used = set(map(room_of, re.findall(r'#include "(.*)"', file.read_text(encoding="utf-8"))))
        assert used <= MAY_USE[room] | {room, "generated"}, file
