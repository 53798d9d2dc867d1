"""Real, complex and quaternionic principal component pursuit, and fast BSS Eval.

pcp                       splits a matrix into a low-rank and a sparse part
shrink_entries, shrink_singular_values    its two proximity operators
RobustPCA                 the same, as a scikit-learn transformer
foreground                masks what moves in a video, from its sparse part
separate                  splits a song into vocals and accompaniment
bss_eval_sources, bss_eval_images         stand in for mir_eval's, as do their _framewise forms
evaluate                  stands in for museval's
evaluate_files            scores files and folders, as `qpcp eval` does
museval, mir_eval         stand in for those packages
run                       runs an experiment, and returns its tables
clips, stft, istft        its clips and its transform, to build a method of your own with

No call changes its arguments or holds the GIL while it computes. Each uses every core, or at most
`jobs`, and gives the same bits on any number of them.
"""
from . import _core, mir_eval, museval
from ._estimator import RobustPCA
from ._files import evaluate_files
from ._foreground import Foreground, foreground
from ._runner import Clip, Results, RunError, clips, run
from ._scoring import (
    bss_eval_images,
    bss_eval_images_framewise,
    bss_eval_sources,
    bss_eval_sources_framewise,
    evaluate,
)
from ._separation import Parts, separate
from ._solver import PcpResult, pcp, shrink_entries, shrink_singular_values
from ._stft import istft, stft
from ._summary import ConvergenceWarning, DataWarning, Diagnosis, HugeEntry, Iteration, Summary

__version__ = _core.VERSION
__all__ = [
    "Clip",
    "ConvergenceWarning",
    "DataWarning",
    "Diagnosis",
    "Foreground",
    "HugeEntry",
    "Iteration",
    "Parts",
    "PcpResult",
    "Results",
    "RobustPCA",
    "RunError",
    "Summary",
    "bss_eval_images",
    "bss_eval_images_framewise",
    "bss_eval_sources",
    "bss_eval_sources_framewise",
    "clips",
    "evaluate",
    "evaluate_files",
    "foreground",
    "istft",
    "mir_eval",
    "museval",
    "pcp",
    "run",
    "separate",
    "shrink_entries",
    "shrink_singular_values",
    "stft",
]
