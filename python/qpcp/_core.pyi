from collections.abc import Callable
from enum import Enum
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]
_Matrix = NDArray[Any]
_Progress = Callable[[float], object] | None
_ConfigSource = tuple[Path | None, str | None, Path | None]
_Framing = tuple[int, float, Edges]

VERSION: str
DEFAULT_METHOD: str
MAX_CHANNELS: int
MIN_RATE: int
MAX_RATE: int
MAX_REFERENCE_CHANNELS: int
TEXT_COLUMNS: list[str]


class Profile(Enum):
    exact = 0
    fast = 1
    optimal = 2


class UpdateOrder(Enum):
    sparse_first = 0
    low_rank_first = 1


class Decomposition(Enum):
    automatic = 0
    gram = 1
    svd = 2


class Precision(Enum):
    double = 0
    mixed = 1
    single = 2


class Colour(Enum):
    quaternion = 0
    channels = 1
    stacked = 2


class Edges(Enum):
    whole_frames = 0
    padded = 1


class ClipList:
    def __init__(self, source: _ConfigSource) -> None: ...
    def __len__(self) -> int: ...
    def load(self, index: int) -> tuple[str, int, _Floats, _Floats, _Floats, bool, list[str]]: ...


class Measure(Enum):
    sources = 0
    images = 1
    v4 = 2
    si_sdr = 3
    global_sdr = 4
    v4_sources = 5


class SolveRequest:
    profile: Profile | None
    k: float | None
    lam: float | None
    mu0_scale: float | None
    mu0: float | None
    rho: float | None
    tolerance: float | None
    max_iterations: int | None
    order: UpdateOrder | None
    decomposition: Decomposition | None
    precision: Precision | None
    extrapolate: bool | None
    gap: float | None
    noise: float | None
    auto_k: bool
    auto_noise: bool
    refit: bool


class SongRequest:
    k: float | None
    profile: Profile | None
    def refine(self, recipe: str) -> None: ...


def pcp(
    x: _Matrix,
    request: SolveRequest,
    colour: Colour,
    weights: _Floats | None,
    observed: NDArray[np.uint8] | None,
    callback: Callable[[dict[str, Any]], bool] | None,
    entry_name: Callable[[int, int], str],
    jobs: int | None,
) -> tuple[_Matrix, _Matrix, dict[str, Any], list[tuple[str, str]]]: ...
def foreground(
    moduli: _Floats, width: int, threshold: float | None, jobs: int | None
) -> tuple[bytes, float]: ...
def shrink_entries(z: _Matrix, tau: float, jobs: int | None) -> _Matrix: ...
def shrink_singular_values(
    z: _Matrix, tau: float, decomposition: Decomposition, jobs: int | None
) -> _Matrix: ...
def separate(
    audio: _Floats,
    rate: int,
    method: str,
    options: SongRequest,
    progress: _Progress,
    jobs: int | None,
) -> tuple[_Floats, _Floats, list[str], list[str]]: ...
def score_frames(
    references: _Floats,
    estimates: _Floats,
    measure: Measure,
    permute: bool,
    bounds: list[tuple[int, int]],
    jobs: int | None,
) -> tuple[_Floats, list[int]]: ...
def evaluate_files(
    references: list[Path],
    estimates: list[Path],
    metric: Measure | None,
    map_file: Path | None,
    map_text: str,
    flags: tuple[bool, bool, bool, bool],
    excerpt: tuple[float, float] | None,
    jobs: int | None,
) -> tuple[str, list[str], list[str]]: ...
def stft(audio: _Floats, framing: _Framing, jobs: int | None) -> _Matrix: ...
def istft(spectra: _Matrix, framing: _Framing, length: int, jobs: int | None) -> _Floats: ...
def count_frames(framing: _Framing, length: int) -> int: ...
def run(
    source: _ConfigSource,
    functions: dict[int, Callable[[_Floats, int, str], tuple[float, dict[str, _Floats], str]]],
    out: Path,
    memory: float | None,
    shard: tuple[int, int],
    repeats: int,
    progress: _Progress,
    jobs: int | None,
) -> dict[str, Any]: ...
