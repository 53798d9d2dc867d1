"""Stands in for `mir_eval.separation`, which mir_eval has deprecated, and for mir_eval around it.

Both `from qpcp.mir_eval import evaluate` and `qpcp.mir_eval.separation.evaluate` work.
"""
from . import separation
from .separation import (
    MAX_SOURCES,
    bss_eval_images,
    bss_eval_images_framewise,
    bss_eval_sources,
    bss_eval_sources_framewise,
    evaluate,
    validate,
)

__all__ = [
    "MAX_SOURCES",
    "bss_eval_images",
    "bss_eval_images_framewise",
    "bss_eval_sources",
    "bss_eval_sources_framewise",
    "evaluate",
    "separation",
    "validate",
]
