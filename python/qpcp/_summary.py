"""How a solve went, and the warnings that follow from it."""
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple


class ConvergenceWarning(UserWarning):
    """The parts that `pcp` returned are not shown to be the optimum."""


class DataWarning(UserWarning):
    """The matrix is of a kind whose optimum may not be the split that was hoped for."""


WARNINGS: dict[str, type[Warning]] = {
    "options": UserWarning, "limit": ConvergenceWarning, "convergence": ConvergenceWarning,
    "data": DataWarning}


@dataclass(frozen=True)
class Iteration:
    """The state after one round, with A the low-rank and E the sparse part.

    Attributes
    ----------
    iteration : counted from 1.
    rank : of A, over the matrix's own field.
    sparsity : the share of E's entries that are not zero.
    objective : ‖A‖_* + λ‖E‖₁, and the noise's term if there is one.
    primal_residual : ‖X − A − E‖_F / ‖X‖_F.
    dual_residual : μ‖Δ‖_F / ‖Y‖_F, Δ being the step of the part updated second.
    mu : the penalty used in this round.
    duality_gap : the least that was proved before this round; 1 if none was.
    """

    iteration: int
    rank: int
    sparsity: float
    objective: float
    primal_residual: float
    dual_residual: float
    mu: float
    duality_gap: float = 1


class HugeEntry(NamedTuple):
    """The largest of some entries that dwarf the rest, and whether they went to the sparse part."""

    row: int
    column: int
    modulus: float
    separated: bool


class Diagnosis(NamedTuple):
    """The causes of a `DataWarning`.

    Attributes
    ----------
    noisy : whether dense noise has swollen the parts, and the signal stands clear of it.
    mean_ratio : if the columns' means dwarf the variation around them, by how many times.
    scale_ratio : if the largest column dwarfs a quarter of the columns, by how many times.
    """

    noisy: bool = False
    mean_ratio: float | None = None
    scale_ratio: float | None = None


@dataclass(frozen=True)
class Summary:
    """How a solve went.

    Attributes
    ----------
    termination : "converged", "iteration_limit", or "cancelled" by the callback.
    lam : the λ that was used.
    iterations : every round; `pandas.DataFrame` takes the list. Empty if the matrix is zero.
    timings : wall-clock seconds by step, summed over the rounds.
    huge_entry : set only if some entries dwarf the rest.
    duality_gap : a proved bound on how far the objective is above the optimum, as a share of it.
    noise : the standard deviation that was given or estimated; 0 without `noise`.
    diagnosis : signs of noise, of a large mean, and of unequal scales.
    k : the one that `lam` stands for.
    k_search : under k="auto", each k that was tried, with its mean error on the hidden entries.
    refitted : whether the parts were refitted. All else here then describes the solve before that.
    """

    termination: Literal["converged", "iteration_limit", "cancelled"]
    lam: float
    iterations: list[Iteration] = field(repr=False)
    timings: dict[str, float] = field(repr=False, compare=False)
    huge_entry: HugeEntry | None
    duality_gap: float = 1
    noise: float = 0
    diagnosis: Diagnosis = Diagnosis()
    k: float = 1
    k_search: dict[float, float] = field(repr=False, default_factory=dict)
    refitted: bool = False

    @property
    def converged(self) -> bool:
        """Whether the residual met the tolerance and, under "optimal", the gap its goal."""
        return self.termination == "converged"

    @property
    def rank(self) -> int:
        """The rank of the low-rank part."""
        return self.iterations[-1].rank if self.iterations else 0


def read_summary(report: dict[str, Any]) -> Summary:
    rounds = [Iteration(**fields) for fields in report["iterations"]]
    huge = report["huge_entry"] and HugeEntry(*report["huge_entry"])
    diagnosis = Diagnosis(*report["diagnosis"])
    read = dict(iterations=rounds, huge_entry=huge, diagnosis=diagnosis)
    return Summary(**{**report, **read})
