"""Whatever the order in which people plan, save, open and upload, a study stays what it was."""

import pandas as pd
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from netdesign_core.study.field_workbook import field_workbook
from netdesign_core.study.file import open_study, save_study
from pages.shared.state.source import Upload
from pages.shared.state.work import Work
from pages.shared.state.workspace import Workspace
from tests.study.school import LATER_TABLES, LINKS, ROSTER, filled, results_of

PLANS = [
    {"method": "patches", "strata": ("school",), "covariates": ()},
    {"method": "complete", "strata": ("school",), "covariates": ("score",)},
    {"method": "exchange", "restarts": 1},
    {"seed": 1},
    {"seed": 2},
    {"exposure": "count"},
]


def as_upload(name, frame):
    return Upload(f"{name}.csv", frame.to_csv(index=False).encode())


def arms_of(design):
    return dict(zip(design.network.units, design.arms.tolist(), strict=True))


def contents(study):
    """All that a study must keep, as plain values."""
    trial, network = study.trial, study.network
    designs = [study.design, trial and trial.design]
    return (
        [
            design and (design.to_frame().to_dict(), design.network.fingerprint, design.plan)
            for design in designs
        ],
        (network.fingerprint, network.attributes.to_dict(), network.notes, study.settings, study.plan),
        trial and (trial.table.frame.to_dict(), trial.table.record, trial.options, trial.plan),
    )


class Visitor(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.space, self.files, self.locked = Workspace.fresh(), [], None
        self.space.take(Upload("links.csv", LINKS.encode()), "network")
        self.space.take(as_upload("roster", ROSTER), "units")
        self.space.change(**PLANS[0])

    @property
    def work(self):
        """As every page begins."""
        work = Work(self.space)
        work.issue_design_of_results()
        return work

    @rule(changes=st.sampled_from(PLANS))
    def plan(self, changes):
        self.space.change(**changes)

    @rule(name=st.sampled_from(sorted(LATER_TABLES)))
    def upload_roster(self, name):
        self.space.take(as_upload(name, LATER_TABLES[name]), "units")

    @precondition(lambda self: self.locked)
    @rule()
    def upload_corrected_links(self):
        self.space.take(Upload("more.csv", f"{LINKS}p0,p20\np1,stranger\n".encode()), "network")
        if self.space.arrived:
            self.space.revise(self.space.arrived)

    @precondition(lambda self: self.work.study().design)
    @rule(form=st.sampled_from(["table", "workbook", "swapped", "part"]))
    def upload_results(self, form):
        study = self.work.study()
        results = results_of(study.design)
        tables = {"swapped": results.assign(arm=1 - results["arm"]), "part": results[5:]}
        upload = as_upload("results", tables.get(form, results))
        if form == "workbook":
            outcomes = results.set_index("unit")["outcome"]
            upload = Upload("book.xlsx", filled(field_workbook(study, study.design), outcomes))
        self.space.take(upload, "results")
        self.locked = arms_of(study.design)
        assert arms_of(self.work.study().design_run) == self.locked

    @precondition(lambda self: not self.locked)
    @rule()
    def upload_results_from_elsewhere(self):
        units = self.space.network.units
        table = pd.DataFrame(
            {"unit": units, "arm": [int(unit[-1] in "1357") for unit in units], "outcome": 1}
        )
        self.space.take(as_upload("other", table), "results")
        assert self.work.study().design is None

    @rule()
    def save(self):
        study = self.work.study()
        self.files.append((save_study(study), study.design and arms_of(study.design)))

    @precondition(lambda self: self.files)
    @rule(place=st.integers(0, 9), is_new_visit=st.booleans())
    def open(self, place, is_new_visit):
        data, self.locked = self.files[place % len(self.files)]
        self.space = Workspace.fresh() if is_new_visit else self.space
        self.space.problem = None
        self.space.take(Upload("s.netdesign", data), "study")
        assert self.space.problem is None

    @precondition(lambda self: self.space.current.is_locked)
    @rule()
    def draw_a_new_assignment(self):
        self.space.unlock()
        self.locked = None
        assert not self.space.current.is_locked

    @invariant()
    def no_locked_arm_changes(self):
        if self.locked:
            assert arms_of(self.work.design()) == self.locked

    @invariant()
    def the_study_opens_whole(self):
        study = self.work.study()
        assert contents(open_study(save_study(study), "s")) == contents(study)


TestAnyOrder = Visitor.TestCase
TestAnyOrder.settings = settings(max_examples=15, stateful_step_count=10, deadline=None)
