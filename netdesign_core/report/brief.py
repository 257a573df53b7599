"""The Brief type: the study that a report is about, and who it is for."""

from dataclasses import dataclass, field
from datetime import date

from netdesign_core.effects.analysis.model import Analysis
from netdesign_core.effects.analysis.trial import Trial
from netdesign_core.effects.outcomes import OutcomeModel
from netdesign_core.effects.planning.options import PowerOptions
from netdesign_core.errors import InputError, check_choice
from netdesign_core.lazy import cached_property
from netdesign_core.options import changed_values, declared
from netdesign_core.report.audiences import AUDIENCES, BOARD, CLASS, FUNDER
from netdesign_core.report.figures import Figures
from netdesign_core.report.privacy import Redactor
from netdesign_core.study.model import StudyRecord
from netdesign_core.study.settings import Settings
from netdesign_core.text.assignments import without_flags


@dataclass(frozen=True)
class Heading:
    """The report's title and date. A blank takes the default."""

    title: str = ""
    date: str = ""

    def filled(self, network_name: str, audience: str) -> "Heading":
        title = f"{AUDIENCES[audience].title}: {network_name}"
        return Heading(
            self.title.strip() or title, self.date.strip() or f"{date.today().day} {date.today():%B %Y}"
        )


def usual_audience(settings: Settings, has_results: bool) -> str:
    """The audience that suits the study's stage. Whoever names outcomes is planning a trial."""
    if has_results:
        return BOARD
    return CLASS if settings.follows_paper and not settings.outcome else FUNDER


@dataclass(frozen=True, eq=False)
class Brief:
    figures: Figures
    audience: str
    show_names: bool = False
    heading: Heading = field(default_factory=Heading)
    kept: Figures | None = None  # A run to show beside this one.
    flags: frozenset[str] = frozenset()  # Settings that a command line gave, even at their defaults.
    on_slides: bool = False

    def __post_init__(self) -> None:
        check_choice("The audience", self.audience, AUDIENCES)
        if self.audience == BOARD and self.study.trial is None:
            raise InputError("A board's report needs the trial's results. Give a table of them (--results).")
        if self.audience != BOARD and self.study.design_run is None:
            raise InputError(
                "This trial was not designed in netdesign, so only its results can be reported. Leave out the"
                " audience (--audience)."
            )
        if self.audience == CLASS and not self.study.network.n_edges:
            raise InputError(
                "A class's report is about τ, which needs links, and these units have none. Leave out the"
                " audience (--audience)."
            )

    @cached_property
    def study(self) -> StudyRecord:
        return self.figures.study()

    @property
    def settings(self) -> Settings:
        return self.figures.settings

    @property
    def trial(self) -> Trial:
        assert self.study.trial is not None
        return self.study.trial

    @cached_property
    def analysis(self) -> Analysis:
        return self.figures.analysis(self.trial)

    @property
    def has_spillover(self) -> bool:
        """Whether the analysis modelled it."""
        return self.analysis.has_split and self.study.network.n_edges > 0

    @cached_property
    def arm_labels(self) -> list[str]:
        """Headings for the arms of the results, which may only number them."""
        names, match = self.analysis.results.arm_names, self.trial.match
        issued = self.trial.design_arm_names if match and not match.is_swapped else ()
        labels = [f"Arm {name}" if name.isdecimal() else name for name in names]
        if self.trial.design_run and list(names) == [str(arm) for arm in range(len(issued))]:
            return [f"{own} (arm {name})" for own, name in zip(issued, names, strict=True)]
        return [labels[0] if "control" in labels[0].casefold() else f"{labels[0]} (control)", *labels[1:]]

    @property
    def chose_effect(self) -> bool:
        return self.settings.chose_effect or "effect" in self.flags

    @property
    def asks_power(self) -> bool:
        """Whether the user set anything about power."""
        return bool(changed_values(self.settings.question) or self.flags & declared(PowerOptions).keys())

    @property
    def gave_model(self) -> bool:
        return bool(self.flags & declared(OutcomeModel).keys())

    def height(self, in_report: int, on_slide: int = 460) -> int:
        """Of a chart, in pixels."""
        return on_slide if self.on_slides else in_report

    def for_readers(self, note: str) -> str:
        """The note without the flags that would answer it, and unless names are shown, without any."""
        note = without_flags(note)
        return note if self.show_names else self._redactor.redact(note)

    @cached_property
    def _redactor(self) -> Redactor:
        return Redactor.of(self.study)
