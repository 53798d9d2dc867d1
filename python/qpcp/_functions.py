"""A user's function as a method: its entry in a config, and its call on one clip."""
import inspect
import json
import time
import traceback
import uuid
from collections.abc import Callable, Mapping
from typing import Any

from ._arguments import Floats, as_audio

Function = Callable[..., object]
Stems = dict[str, Floats]
Call = Callable[[Floats, int, str], tuple[float, Stems, str]]


def describe(entry: Mapping[str, Any]) -> dict[str, Any]:
    """The entry as JSON can hold it, with what the function's signature asks for and takes."""
    function = entry["function"]
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):  # Not every compiled function has one.
        signature = inspect.signature(lambda mixture, rate, **settings: None)
    parameters = dict(list(signature.parameters.items())[2:])
    takes_any = any(p.kind == p.VAR_KEYWORD for p in signature.parameters.values())
    given = [key for part in ("grid", "settings") if isinstance(entry.get(part), Mapping)
             for key in entry[part]]
    takes = [key for key in given
             if key in parameters or (takes_any and str(key).isidentifier())]
    # A default for k is the function's own choice, which the run's k must not override.
    asks = [name for name in ("k", "solver", "stft")
            if name in parameters and name not in takes
            and (name != "k" or "k" in entry or parameters[name].default is signature.empty)]
    try:
        signature.bind(None, None, **dict.fromkeys([*takes, *asks]))
    except TypeError as error:
        raise ValueError(
            f"methods: {entry.get('name')}: the function is called with a mixture, its rate, and "
            f"the keys of its grid and settings; {error}") from None
    # Two lambdas, or two instances of a class, have one name, and must not share their records.
    name = getattr(function, "__qualname__", type(function).__qualname__)
    described = {**entry, "function": f"{name}, as {entry.get('name')}", "asks": asks,
                 "takes": takes}
    if entry.get("version") in (None, ""):  # Its code may have changed, so no record will do.
        described["version"] = f"none: {uuid.uuid4()}"
    return described


def caller(function: Function, jobs: int | None) -> Call:
    """What the core calls for each clip. An exception other than Ctrl-C's fails only that clip."""

    def call(mixture: Floats, rate: int, arguments: str) -> tuple[float, Stems, str]:
        settings = json.loads(arguments)
        if isinstance(settings.get("solver"), dict) and "diagnose" in settings["solver"]:
            settings["solver"]["jobs"] = jobs
        start = time.perf_counter()
        try:
            output = function(as_given(mixture), rate, **settings)
        except Exception as error:
            ours = error.__traceback__
            lines = traceback.format_exception(type(error), error, ours and ours.tb_next)
            return 0, {}, _as_utf8("the function failed.\n" + "".join(lines).rstrip())
        seconds = time.perf_counter() - start
        try:
            return seconds, _as_stems(output, mixture.shape), ""
        except ValueError as error:
            return 0, {}, _as_utf8(str(error))

    return call


def as_given(audio: Floats) -> Floats:
    """Mono has no axis of channels, as when soundfile reads it."""
    return audio[:, 0] if audio.shape[1] == 1 else audio


def _as_stems(output: object, shape: tuple[int, ...]) -> Stems:
    stems: Mapping[Any, Any] = output if isinstance(output, Mapping) else {}
    if hasattr(output, "_asdict"):  # Such as the Parts of `separate`.
        stems = output._asdict()
    elif not isinstance(output, (Mapping, tuple)) and output is not None:
        stems = {"vocals": output}
    if not stems:
        raise ValueError(f"the function gave {type(output).__name__}, but must give the voice as "
                         "an array, or a dict of one or more stems by their names")
    arrays = {}
    for name, stem in stems.items():
        audio = as_audio(f"the function's {name}", stem)
        if len(audio) != shape[0] or audio.size // len(audio) not in (1, shape[1]):
            raise ValueError(f"the function's {name} has shape {audio.shape}, but must have the "
                             f"mixture's {shape[0]} samples, in mono or in its channels")
        arrays[_as_utf8(str(name))] = audio.reshape(1, len(audio), -1)
    return arrays


def _as_utf8(text: str) -> str:
    return text.encode(errors="backslashreplace").decode()
