"""What an analysis asks, and what it warns of, before its headline."""

import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from netdesign_core import InputError, analyze, load_sample, optimize, read_network
from netdesign_core.cli import main
from netdesign_core.effects.analysis.inputs.columns import guess_choices
from netdesign_core.errors import Question
from netdesign_core.tables import Table
from netdesign_core.text import trial_tables
from netdesign_core.text.findings import all_findings

NETWORK, UNITS = load_sample("erdos_renyi"), np.arange(250)


@pytest.fixture
def trial():
    rng = np.random.default_rng(0)
    arms = rng.permutation(250) % 2
    columns = {"age": rng.integers(20, 60, 250), "site": rng.choice(list("abc"), 250)}
    return pd.DataFrame(
        {"unit": NETWORK.units, "arm": arms, "outcome": 10 + 2 * arms + rng.normal(size=250)} | columns
    )


def questions(analysis):
    return [note for note in analysis.notes if isinstance(note, Question)]


def total(analysis):
    return analysis.effects.iloc[0]


def test_a_clean_trial_gets_no_warning_and_is_told_what_was_assumed(trial, capsys):
    more = {
        "second_measure": trial["outcome"] + 0.5,
        "passed": trial["outcome"] > 11,
        "arm_name": trial["arm"],
    }
    analysis = analyze(
        NETWORK, trial.assign(attended=trial["arm"] * (UNITS % 5 > 0), **more).drop(columns="second_measure")
    )
    assert (analysis.warnings, analysis.errors, analysis.rough, capsys.readouterr().err) == (
        (),
        "redraw",
        False,
        "",
    )
    assert "assumed" in analysis.method
    assert 'When was "second_measure" measured?' in analyze(NETWORK, trial.assign(**more)).notes[0]


@pytest.mark.slow
def test_few_clean_trials_are_questioned(trial, monkeypatch):
    monkeypatch.setattr("netdesign_core.effects.analysis.assignment.randomisation.REDRAWS", 199)
    rng = np.random.default_rng(1)
    asked = [
        questions(analyze(NETWORK, trial.assign(arm=rng.permutation(250) % 2), errors="hc3"))
        for _ in range(150)
    ]
    assert sum(map(bool, asked)) <= 7


def test_whole_groups_are_asked_about_and_then_widen_the_interval(trial, capsys):
    rng, home = np.random.default_rng(0), UNITS // 10
    trial = trial.assign(home=home, arm=home % 2, outcome=rng.normal(size=25)[home] + rng.normal(0, 0.3, 250))
    unsaid = analyze(NETWORK, trial)
    assert '--cluster "home"' in unsaid.notes[0] and unsaid.notes[0] in capsys.readouterr().err
    assert (unsaid.errors, unsaid.rough) == ("cluster", True)
    said, naive = analyze(NETWORK, trial, cluster="home"), analyze(NETWORK, trial, errors="hc3")
    assert (questions(said), said.errors) == ([], "redraw")
    means = trial.groupby("home")["outcome"].mean()
    assert said.difference["se"][0] == pytest.approx(2 * means.std() / 5, rel=0.15)
    assert said.difference["se"][0] > 2.5 * naive.difference["se"][0]
    assert "too narrow" in naive.method


@pytest.mark.parametrize("options", [{}, {"design": "anneal"}])
def test_one_treated_school_of_three_cannot_be_told_from_its_arm(trial, options):
    trial = trial.assign(
        school=[f"S{unit // 84}" for unit in UNITS], arm=(UNITS < 80).astype(int), room=UNITS // 21
    )
    analysis = analyze(NETWORK, trial, **options)
    assert analysis.notes[0].startswith('The arm and "school" cannot be told apart')
    assert analysis.effects["estimate"].notna().all() and analysis.effects["low"].isna().all()
    assert (
        "strata" in total(analyze(NETWORK, trial.assign(arm=(UNITS < 84) * 1), strata=["school"]))["reason"]
    )


def test_unequal_shares_are_asked_about_and_strata_remove_their_bias(trial):
    rng, north = np.random.default_rng(0), UNITS < 125
    arms = np.concatenate([rng.permutation(125) < 100, rng.permutation(125) < 25]) * 1
    trial = trial.assign(block=np.where(north, "N", "S"), arm=arms, outcome=5 * north + rng.normal(size=250))
    assert '--strata "block"' in analyze(NETWORK, trial).notes[0]
    analysis = analyze(NETWORK, trial, strata="block", exposure="count")
    linked, degrees, chance = NETWORK.adjacency, NETWORK.degrees, np.where(north, 0.8, 0.2)
    columns = [
        arms,
        linked @ arms,
        degrees,
        north,
        ~north,
        linked @ chance,
        linked @ chance / np.maximum(degrees, 1),
    ]
    theirs = sm.OLS(trial["outcome"].to_numpy(), np.array(columns, dtype=float).T).fit().params
    assert total(analysis)["estimate"] == pytest.approx(theirs[0] + theirs[1] * degrees.mean())
    assert total(analysis)["low"] < 0 < total(analysis)["high"] and not analysis.warnings


def test_a_searched_trial_without_its_study_is_known_by_its_links(trial):
    analysis = analyze(NETWORK, trial.assign(arm=optimize(NETWORK).arms))
    assert "of the links join two arms" in analysis.notes[0] and analysis.errors == "cluster"
    with pytest.raises(InputError, match="saved study"):
        analyze(NETWORK, trial, design="exchange", errors="redraw")


def test_no_test_of_spillover_is_offered_where_no_link_joins_two_clusters():
    graph, home = nx.caveman_graph(20, 4), np.arange(80) // 4
    trial = pd.DataFrame({"unit": range(80), "home": home, "arm": home % 2, "outcome": np.arange(80) % 7})
    analysis = analyze(graph, trial, design="cluster", cluster="home")
    assert analysis.test is None and "between clusters" in analysis.notes[-1]


def test_covariates_take_categories_and_blanks_and_drop_nobody(trial):
    trial = trial.assign(age=trial["age"].mask(UNITS < 20), site=trial["site"].mask(UNITS > 240))
    analysis = analyze(NETWORK, trial, covariates=["AGE", "site"], exposure="count")
    fixed = [
        trial["age"].fillna(0),
        trial["age"].isna(),
        *pd.get_dummies(trial["site"].fillna("?")).to_numpy().T,
    ]
    columns = np.array([trial["arm"], NETWORK.adjacency @ trial["arm"], NETWORK.degrees, *fixed], dtype=float)
    assert analysis.effects["estimate"][1] == pytest.approx(
        sm.OLS(trial["outcome"].to_numpy(), columns.T).fit().params[0]
    )
    assert analysis.arms["analysed"].sum() == 250


def test_a_covariate_can_be_an_attribute_of_the_network(trial):
    network = read_network(NETWORK, units=trial[["unit", "age"]])
    expected = total(analyze(NETWORK, trial, covariates=["age"]))["estimate"]
    assert total(analyze(network, trial.drop(columns="age"), covariates=["age"]))[
        "estimate"
    ] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("name", "cause"),
    [("outcome", "before the trial"), ("height", "height"), ("remark", "too many"), ("typed", "12 years")],
)
def test_a_covariate_that_cannot_serve_is_refused(trial, name, cause):
    trial = trial.assign(remark=[f"note {unit}" for unit in UNITS], typed=["12 years", *trial["age"][1:]])
    with pytest.raises(InputError, match=cause):
        analyze(NETWORK, trial, covariates=[name])


@pytest.mark.parametrize(("code", "times"), [(-99, 3), (999, 3), (-9, 1), (9999, 1), (99, 2), (-1234, 2)])
def test_a_code_for_no_outcome_is_asked_about_and_then_counts_as_blank(trial, code, times):
    coded, blank = (
        trial.assign(outcome=trial["outcome"].mask(times > UNITS, value)) for value in (code, np.nan)
    )
    assert f"--missing={code}" in analyze(NETWORK, coded).notes[0]
    ((_, answer),) = analyze(NETWORK, coded).notes[0].answers
    assert answer == {"missing": (str(code),)}
    answered = analyze(NETWORK, coded, missing=[code])
    assert not answered.warnings and answered.effects.equals(analyze(NETWORK, blank).effects)


@pytest.mark.parametrize(
    "outcome",
    [
        UNITS % 2,
        UNITS % 101,
        np.where(UNITS % 3, 900 + UNITS, 0),
        UNITS % 10,
        UNITS % 21 - 10,
        np.exp(UNITS / 30).round(),
    ],
)
def test_ordinary_outcomes_raise_no_question_about_codes(trial, outcome):
    assert not questions(analyze(NETWORK, trial.assign(outcome=outcome), errors="hc3"))


@pytest.mark.parametrize("slip", ["treatment.", "treat ment", "Treatmnet"])
def test_an_arm_typed_once_is_a_question_and_not_a_third_arm(trial, slip):
    named = trial.assign(arm=trial["arm"].map({0: "control", 1: "treatment"}))
    slipped = named.assign(arm=named["arm"].mask(trial["arm"].argmax() == UNITS, slip))
    analysis = analyze(NETWORK, slipped)
    assert slip in analysis.notes[0] and analysis.effects.equals(analyze(NETWORK, named).effects)
    assert len(analyze(NETWORK, slipped, arms_as_typed=True).arms) == 3


@pytest.mark.parametrize("labels", [("dose 1", "dose 2"), ("plan a", "plan b"), ("A+", "A-")])
def test_arms_with_like_names_stay_apart(trial, labels):
    analysis = analyze(NETWORK, trial.assign(arm=np.random.default_rng(0).choice(["control", *labels], 250)))
    assert (len(analysis.arms), questions(analysis)) == (3, [])


def test_ids_match_across_odd_spaces(trial):
    graph = nx.relabel_nodes(nx.karate_club_graph(), lambda node: f"Member {node}")
    ids = [f"Member{space}{node}" for node, space in zip(range(34), ["\u00a0", "  "] * 17, strict=True)]
    assert analyze(graph, trial[:34].assign(unit=ids)).results.network.n_units == 34


def test_uneven_arms_and_uneven_loss_come_before_the_rest(trial):
    trial = trial.assign(
        income_before=trial["arm"] + UNITS % 9 / 4,
        outcome=trial["outcome"].mask((UNITS < 70) & (trial["arm"] == 1)),
    )
    warnings = " ".join(analyze(NETWORK, trial).warnings)
    assert 'differ sharply on "income_before"' in warnings and "missing more in one arm" in warnings


def test_arms_that_differ_as_patches_always_do_raise_no_caution():
    network = load_sample("schools_synthetic")
    for seed in range(3):
        design = optimize(network, method="patches", strata=["school"], seed=seed)
        table = design.to_frame().assign(outcome=np.arange(network.n_units) % 7)
        assert not analyze(network, table, design=design).warnings


def test_an_exposure_that_leaves_no_estimate_points_to_one_that_does(trial):
    graph = nx.DiGraph(
        (unit, (unit + step) % 250) for unit in range(250) for step in (1, 5, 17)[: 2 + bool(unit)]
    )
    network = read_network(graph, direction="names")
    assert "--exposure count" in analyze(network, trial, design="complete").warnings[0]
    assert np.isfinite(total(analyze(network, trial, design="complete", exposure="count"))["low"])


def test_arms_that_differ_from_the_design_are_named(trial):
    design = optimize(NETWORK, method="complete")
    changed = trial.assign(arm=np.where(UNITS == 7, 1 - design.arms, design.arms))
    assert (
        "1 unit had another arm in the saved assignment: 7."
        in analyze(NETWORK, changed, design=design).notes[0]
    )
    assert "results of this study" in analyze(NETWORK, trial, design=design).notes[0]


def test_a_unit_with_no_row_keeps_its_assigned_arm(trial):
    design = optimize(NETWORK, method="complete")
    trial = trial.assign(arm=design.arms)
    blank = analyze(NETWORK, trial.assign(outcome=trial["outcome"].mask(UNITS < 30)), design=design)
    assert analyze(NETWORK, trial[30:], design=design).effects.equals(blank.effects)


def test_arms_show_their_size_mean_and_take_up_and_a_share_is_in_points(trial):
    trial = trial.assign(
        outcome=trial["outcome"] > 11, attended=np.where(trial["arm"] * (UNITS % 5), "yes", "no")
    )
    analysis, by_arm = (
        analyze(NETWORK, trial, take_up="attended"),
        trial.assign(took=trial["attended"] == "yes").groupby("arm"),
    )
    expected = by_arm.agg(units=("unit", "size"), mean=("outcome", "mean"), take_up=("took", "mean"))
    assert analysis.arms[list(expected)].to_numpy() == pytest.approx(expected.to_numpy())
    assert "stay in their assigned arm" in analysis.notes[-1]
    assert trial_tables.effects(analysis).iloc[0, 1] == pytest.approx(100 * total(analysis)["estimate"])
    assert (
        "difference in means" in all_findings(analysis)[3]
        and "percentage points" in all_findings(analysis)[3]
    )


@pytest.mark.parametrize(
    ("header", "arm", "outcome", "is_sure"),
    [
        ("unit,arm,postcode,outcome", "arm", "outcome", True),
        ("unit,arm,outcome,postcode", "arm", "outcome", True),
        ("id,age_group,treated,score", "treated", "score", False),
        ("id,treated,farm,result,score_before", "treated", "result", False),
        ("id,treated,score,block", "treated", "score", False),
        ("id,group,posttest,attended", "group", "posttest", False),
    ],
)
def test_columns_are_guessed_by_whole_words_and_a_guess_is_never_sure(header, arm, outcome, is_sure):
    first, *others = header.split(",")
    frame = pd.DataFrame({first: UNITS} | {name: UNITS % (17 if name == outcome else 2) for name in others})
    options, sure = guess_choices(Table.from_frame(frame, "trial"), NETWORK)
    assert (options.unit, options.arm, options.outcome, sure) == (first, arm, outcome, is_sure)


@pytest.fixture
def run(capsys):
    def as_json(*words):
        assert main([*map(str, words), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return as_json


def test_a_saved_study_is_redrawn_and_its_results_are_optional(run, trial, tmp_path):
    study, results = tmp_path / "s.netdesign", tmp_path / "r.csv"
    run("design", "sample:erdos_renyi", "--out", study, "--restarts", 2)
    design = optimize(NETWORK, restarts=2)
    trial.assign(arm=design.arms).to_csv(results, index=False)
    printed = run("analyze", study, "--results", results, "--covariates", "age", "--covariates", "site")
    expected = analyze(NETWORK, results, design=design, covariates=["age", "site"])
    assert [row["low"] for row in printed["effects"]] == expected.effects["low"].tolist()
    assert (printed["errors"], printed["rough"]) == ("redraw", True)
    assert main(["analyze", str(study)]) == 2
    held = run("analyze", "tests/release/studies/results.netdesign")
    assert held["effects"][0]["estimate"] == pytest.approx(9.198203) and held["test"]["p_value"] < 0.01


CASES = {
    "insurance assumed": ("--errors redraw", 0.1432, 0.044, 0.243),
    "insurance by village": ("--strata village", 0.1633, 0.077, 0.253),
}


@pytest.mark.parametrize(("flags", "estimate", "low", "high"), CASES.values(), ids=CASES)
def test_the_insurance_trial_by_redrawing(run, shared_data, flags, estimate, low, high):
    results = shared_data / "experiment" / "insurance_households.csv"
    columns = f"--unit household --arm intensive --outcome bought --exposure count {flags}".split()
    row = run("analyze", results.with_name("insurance_nominations.csv"), "--results", results, *columns)[
        "effects"
    ][0]
    assert row["estimate"] == pytest.approx(estimate, abs=5e-5)
    assert (row["low"], row["high"]) == pytest.approx((low, high), abs=0.01)


def test_the_voter_trial_by_household(shared_data):
    voters = shared_data / "experiment" / "voters.csv"
    network = read_network(voters, form="membership", source="voter", target="family")
    options = {
        "unit": "voter",
        "arm": "treatment",
        "outcome": "voted02p",
        "control": "3",
        "cluster": "family",
    }
    redrawn, clustered, plain = (
        total(analyze(network, voters, **options, errors=kind)) for kind in (None, "cluster", "hc3")
    )
    assert (redrawn["low"], redrawn["high"]) == pytest.approx((-0.005, 0.059), abs=0.004)
    assert (redrawn["estimate"], clustered["se"], plain["se"]) == pytest.approx(
        (0.02722, 0.0168, 0.0131), abs=1e-4
    )


@pytest.mark.parametrize(
    ("results", "flags", "estimate", "note"),
    [
        ("blocked-unequal-shares/trial.csv", "", 5.68, "--strata"),
        ("blocked-unequal-shares/trial.csv", "--strata block", -0.94, ""),
        ("two-baselines/trial.csv", "--covariates before,age", 3.9793, ""),
        ("two-baselines/trial.csv", "--baseline age --baseline before", None, "more than once"),
        ("outcome-missing-codes/minus99.csv", "", None, "--missing=-99"),
        ("outcome-missing-codes/minus99.csv", "--missing -99,999", 4.0586, ""),
        ("outcome-missing-codes/code999.csv", "--missing 999", 4.0586, ""),
        ("outcome-missing-codes/dot.csv", "", 4.0586, ""),
        ("results-extra-cell/trial.csv", "", None, ""),
    ],
)
def test_the_shared_cases(run, shared_data, results, flags, estimate, note):
    path = shared_data.with_name("cases") / results
    printed = run(
        "analyze", path.with_name("links.csv"), "--results", path, "--exposure", "count", *flags.split()
    )
    assert estimate is None or printed["effects"][0]["estimate"] == pytest.approx(estimate, abs=2e-3)
    assert note in " ".join(printed["notes"]) if note else "?" not in " ".join(printed["notes"])
    assert sum(arm["units"] for arm in printed["arms"]) in (60, 100)


def test_the_shared_school_and_household_cases(run, shared_data):
    folder = shared_data.with_name("cases")
    school = run(
        "analyze",
        folder / "school/survey.xlsx",
        "--results",
        folder / "school/outcomes.xlsx",
        "--outcome",
        "passed",
    )
    assert school["notes"][0].startswith('The arm and "school" cannot be told apart')
    homes, reading = (
        folder / "cluster-errors/trial.csv",
        ["--form", "membership", "--source", "unit", "--target", "home"],
    )
    printed = run("analyze", homes, *reading, "--results", homes, "--cluster", "home", "--design", "cluster")
    assert (printed["effects"][0]["se"], printed["test"]) == (pytest.approx(0.47, abs=0.04), None)
