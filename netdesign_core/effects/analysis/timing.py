"""Which of a trial's other columns date from before the draw. Only those are safe to adjust for."""

from dataclasses import dataclass

from netdesign_core.design.arrays import Floats
from netdesign_core.effects.analysis.adjustments import take_up_column
from netdesign_core.effects.analysis.inputs import values
from netdesign_core.effects.analysis.inputs.column_names import seems_measured_after, suggests
from netdesign_core.effects.analysis.inputs.outcomes import is_ordered
from netdesign_core.effects.analysis.inputs.results import Results
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.effects.analysis.trial import Trial
from netdesign_core.errors import Answers
from netdesign_core.lazy import cached_property
from netdesign_core.tables import Column, typed_column

_MOST_COLUMNS = 100
_DESIGNS_OWN = ("cluster", "patch", "saturation")


@dataclass(frozen=True, eq=False)
class OtherColumns:
    results: Results
    options: AnalysisOptions
    earlier: list[
        Column
    ]  # Those of the network, the table of units and the study, and any that the user dated.
    undated: list[Column]  # Those of the results, which could be from before or after.

    @classmethod
    def of(cls, trial: Trial, results: Results) -> "OtherColumns":
        options, attributes = trial.options, results.network.attributes
        named = (options.unit, options.arm, *options.outcomes)
        used = {results.spelled(name) for name in named}
        used |= results.found(take_up_column(results, options), options.eligible)
        used |= results.found(results.where and results.where.partition("=")[0])
        if trial.design_run:
            used |= results.found(*_DESIGNS_OWN, *(trial.plan.outcomes if trial.plan else ()))
        dated = results.found(
            *options.covariates, *options.strata, options.baseline, options.by, options.cluster
        )
        # A network file that holds the arms was written after the draw, and so dates nothing.
        holds_arms = results.spelled(options.arm) in attributes
        earlier, undated = list[Column](), list[Column]()
        for name in [name for name in results.column_names if name not in used][:_MOST_COLUMNS]:
            in_results = name in results.table.frame
            if name not in dated and seems_measured_after(name) and (in_results or suggests(name, "arm")):
                continue
            is_earlier = name in dated or not in_results or (name in attributes and not holds_arms)
            (earlier if is_earlier else undated).append(typed_column(results.texts(name)))
        return cls(results, options, earlier, undated)

    @cached_property
    def possible_causes(self) -> list[Column]:
        """The columns that the assignment could have depended on, in the table's order."""
        undated = [
            column
            for column in self.undated
            if suggests(column.name, "baseline")
            or not (_is_measure(column) or self.is_only_among_treated(column))
        ]
        return sorted(
            [*self.earlier, *undated], key=lambda column: self.results.column_names.index(column.name)
        )

    def yes_or_no(self, column: Column) -> Floats | None:
        return values.as_yes_no(self.results.texts(column.name)) if len(column.labels) <= 6 else None

    def is_only_among_treated(self, column: Column) -> bool:
        """Whether it looks like take-up, in a trial where control could not take the treatment."""
        if (said := self.yes_or_no(column)) is None or suggests(column.name, "group"):
            return False
        is_control = self.results.arms[self.results.in_trial] == 0
        has_yes = said[self.results.in_trial] == 1
        return bool(has_yes[is_control].mean() <= 0.02 and has_yes[~is_control].mean() > 0.1)

    def if_later(self, column: Column) -> tuple[str, Answers]:
        """Returns what to do if an undated column was measured after the draw: in words, and as answers."""
        name, options = column.name, self.options
        if column not in self.undated:
            return "", ()
        is_yes_no, cures = self.yes_or_no(column) is not None, []
        answers: Answers = ()
        if is_yes_no and not options.take_up:
            cures.append(f'If it says who took the treatment, give --take-up "{name}".')
            answers += ((f"{name} says who took the treatment", {"take_up": name}),)
        if is_yes_no or column.kind == "number" or is_ordered(self.results.texts(name)):
            cures.append("If it is another outcome, add it to --outcome.")
            answers += ((f"{name} is another outcome", {"outcome": (*options.outcomes, name)}),)
        return " ".join(cures) or "If it was measured after the draw, take it out of the table.", answers


def _is_measure(column: Column) -> bool:
    """A few fractions, such as 0.4 and 0.8, are more likely the saturations of a two-stage trial."""
    is_varied = column.kind == "number" and len(column.labels) > 8
    return bool(is_varied and (column.numbers[~column.is_blank] % 1).any())
