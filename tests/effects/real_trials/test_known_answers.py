"""Published trials and small cases whose answers were worked out with statsmodels."""

import json

import pandas as pd
import pytest

from netdesign_core import analyze, read_network
from netdesign_core.cli import main


@pytest.fixture
def case(shared_data, capsys):
    def run(name, flags="", group=None):
        folder = shared_data.with_name("cases") / name
        files = [folder / "links.csv", "--results", folder / "results.csv"]
        if group:
            files = [folder / "trial.csv", "--results", folder / "trial.csv"]
            files += ["--form=membership", "--source=unit", f"--target={group}"]
        assert main(["analyze", *map(str, files), *flags.split(), "--json"]) == 0
        printed = json.loads(capsys.readouterr().out)
        return printed | {row["estimand"]: row for row in printed["effects"]}

    return run


@pytest.mark.parametrize(
    ("name", "estimate", "ends", "first_note"),
    [
        ("cluster-size-differs-by-arm", -0.223, (-0.32, -0.12), "group sizes differ"),
        ("cluster-of-one", 4.863, (2.9, 6.8), None),
        ("cluster-with-movers", -0.327, (-0.42, -0.23), "move between groups"),
    ],
)
def test_a_cluster_trial_gives_its_total_effect_and_no_split(case, name, estimate, ends, first_note):
    printed = case(name, "--cluster school", "school")
    assert printed["tte"]["estimate"] == pytest.approx(estimate, abs=6e-4)
    assert (printed["tte"]["low"], printed["tte"]["high"]) == pytest.approx(
        ends, abs=0.08 * (ends[1] - ends[0])
    )
    for estimand in ("ate", "aie"):
        assert printed[estimand]["estimate"] is None and "cannot separate" in printed[estimand]["reason"]
    assert first_note in printed["notes"][0] if first_note else "?" not in " ".join(printed["notes"])
    assert case(name, "--cluster school --exposure count", "school")["ate"]["estimate"] is not None


def test_the_two_stage_case(case):
    assert '--saturation "saturation"' in case("two-stage-saturation", "", "village")["notes"][0]
    printed = case(
        "two-stage-saturation", "--cluster village --saturation saturation --exposure count", "village"
    )
    (gain,) = [row for row in printed["saturations"] if row["effect"] == "on_untreated"]
    seen = (printed["ate"]["estimate"], printed["aie"]["estimate"], gain["estimate"], gain["share"])
    assert seen == pytest.approx((1.911, 5.389, 3.019, 0.8), abs=6e-4)


@pytest.mark.parametrize(
    ("name", "effects"), [("outside-the-trial", (-0.1345, 0.0163)), ("blank-arms", (2.1582, 2.7457))]
)
def test_units_with_no_arm_are_asked_about_and_count_as_outside(case, name, effects):
    printed = case(name, "--exposure count")
    assert "never randomised" in printed["notes"][0]
    assert (printed["ate"]["estimate"], printed["aie"]["estimate"]) == pytest.approx(effects, abs=6e-5)


def test_the_difference_in_means_allows_for_strata(case):
    (row,) = case("difference-ignores-strata", "--strata site", "site")["difference"]
    assert row["estimate"] == pytest.approx(1.868, abs=6e-4)


def test_take_up_is_offered_and_never_guessed_or_adjusted_for(case):
    notes = case("adjust-for-take-up")["notes"]
    assert '--take-up "D"' in notes[0] and "--covariates" not in " ".join(notes)
    assert case("adjust-for-take-up", "--take-up D --exposure count")["ate"]["estimate"] == pytest.approx(
        3.7696, abs=6e-5
    )
    guessed = case("take-up-guessed")
    assert [arm["take_up"] for arm in guessed["arms"]] == [None, None] and not guessed["compliers"]


def test_the_indian_insurance_trial(shared_data):
    path = shared_data / "trials" / "india_insurance.csv"
    network = read_network(path, form="membership", source="household", target="village")
    columns = {"unit": "household", "arm": "offered", "outcome": "spending", "take_up": "enrolled"}
    analysis = analyze(network, path, cluster="village", saturation="saturation", **columns)
    assert not analysis.warnings
    assert analysis.saturations["estimate"].tolist() == pytest.approx(
        [907.1, -713.1, -108.3, -1728.6], abs=0.06
    )
    assert analysis.saturations["se"].tolist() == pytest.approx([556, 492, 785, 812], abs=0.6)
    compliers = analysis.compliers.dropna(subset="share")
    assert compliers["estimate"].tolist() == pytest.approx([1991.0, -1531.9], abs=0.06)
    assert compliers["se"].tolist() == pytest.approx([1235, 1056], abs=0.6)


def test_the_brazilian_school_trial(shared_data):
    path = shared_data / "trials" / "brazil_schools.csv"
    network = read_network(path, form="membership", source="student", target="school")
    outcomes = pd.read_csv(path, nrows=0).columns[-4:].tolist()
    columns = {"unit": "student", "arm": "treatment", "outcome": outcomes, "by": "is.female"}
    analysis = analyze(network, path, cluster="school", errors="cluster", **columns)
    totals = analysis.effects[analysis.effects["estimand"] == "tte"]
    assert totals["estimate"].tolist() == pytest.approx([4.3302, 0.0883, -0.2127, 0.0117], abs=6e-4)
    assert (totals["p_adjusted"] < 0.05).tolist() == [True, False, False, False]
    by_sex = analysis.subgroups[analysis.subgroups["estimand"] == "tte"][:3]
    assert by_sex["estimate"].tolist() == pytest.approx([4.977, 3.806, -1.171], abs=6e-4)
    assert (totals["se"].iloc[0], by_sex["se"].iloc[2]) == pytest.approx((0.580, 0.528), abs=6e-4)


@pytest.mark.parametrize("saturation", [None, "Tcon"])
def test_the_ghanaian_observer_trial(shared_data, saturation):
    pairs = pd.read_csv(shared_data / "trials" / "ghana_distances.csv")
    network = read_network(pairs[pairs["distance"] <= 5].iloc[:, :2].to_csv(index=False).encode())
    columns = {"unit": "ELA_GIS", "arm": "Tela", "outcome": "percchangeregELA0804", "cluster": "constituency"}
    areas = shared_data / "trials" / "ghana_areas.csv"
    effects = analyze(
        network, areas, exposure="count", errors="cluster", saturation=saturation, **columns
    ).effects
    assert network.n_edges == 1268
    assert effects[["estimate", "se"]][1:].to_numpy().ravel() == pytest.approx(
        [-0.0332, 0.0144, 0.0241, 0.0247], abs=6e-5
    )
