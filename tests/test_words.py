"""The product speaks in the field's standard terms, and its sentences follow from the figures."""

import ast
from dataclasses import replace
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from netdesign_core import power
from netdesign_core.cli import main
from netdesign_core.design.diagnostics.expected_precision import ExpectedPrecision
from netdesign_core.design.plan import make_plan
from netdesign_core.design.ranking import ORDINARY, RECOMMENDED, YOURS, DesignComparison
from netdesign_core.resources import SAMPLE_FOLDER
from netdesign_core.text import cards, planning
from netdesign_core.text.glossary import GLOSSARY
from tests.report.test_report import Page
from tests.retired_words import chart_text, retired_words

ROOT = Path(__file__).resolve().parents[1]
# These hold the words that other people's files use.
READS_OTHERS_WORDS = {"vocabulary.py"}
SCHOOLS = "sample:schools_synthetic"
RESULTS = f"--results={SAMPLE_FOLDER / 'schools_synthetic_results.csv'}"


def test_retired_words_are_found_except_as_something_to_type():
    assert (
        len(retired_words("These units count as about 3; with lots drawn for patches of friends, as 7.")) == 4
    )
    assert not retired_words('Give --method patches, `--pin`, likeness="none" or {exact,patches}.')
    assert not retired_words("A small-world club of friends.", about_friends=True)


def test_the_glossary_has_every_term_that_a_tooltip_asks_for():
    assert not retired_words(" ".join(f"{term}: {meaning}" for term, meaning in GLOSSARY.items()))
    asked = set()
    for path in (ROOT / "pages").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            name = ast.unparse(node.func).split(".")[-1] if isinstance(node, ast.Call) else ""
            if name in ("explain", "heading"):
                terms = node.args if name == "explain" else node.args[1:]
                asked |= {term.value for term in terms if isinstance(term, ast.Constant)}
    assert {"τ", "Balanced clusters"} <= asked <= set(GLOSSARY)


def phrases(path):
    """The file's string literals of several words, without its docstrings."""
    nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    texts = (node.value for node in nodes if isinstance(node, ast.Constant) and node not in docstrings)
    return [text for text in texts if isinstance(text, str) and " " in text]


def test_no_message_has_a_retired_word_however_rarely_it_is_shown():
    found = {
        str(path.relative_to(ROOT)): words
        for folder in ("netdesign_core", "pages")
        for path in (ROOT / folder).rglob("*.py")
        if path.name not in READS_OTHERS_WORDS
        and (words := retired_words(" | ".join(phrases(path)), about_friends="lessons" in path.parts))
    }
    assert not found


@pytest.mark.parametrize("command", ["inspect", "design", "simulate", "power", "analyze", "report"])
def test_the_help_has_no_retired_word(command, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "1000")  # No flag is then broken across lines.
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert "--json" in (printed := capsys.readouterr().out)
    assert not retired_words(printed)


@pytest.mark.parametrize(
    "words",
    [
        ("design", SCHOOLS, "--goal=tte", "--effort=0.01", "--out=a.csv"),
        ("simulate", "sample:karate", "--replicates=6"),
        ("power", SCHOOLS, "--method=complete", "--rehearse=score"),
        ("analyze", SCHOOLS, RESULTS),
    ],
    ids=lambda words: words[0],
)
def test_the_commands_print_no_retired_word(words, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(list(words)) == 0
    assert not retired_words(" ".join(capsys.readouterr()))


@pytest.mark.parametrize("options", [(), ("--method=patches", "--patch-size=4")], ids=["tau", "clusters"])
def test_the_report_has_no_retired_word(options, tmp_path):
    out = tmp_path / "report.html"
    assert main(["report", "sample:karate", "--replicates=4", f"--out={out}", *options]) == 0
    page = Page(out.read_text("utf-8"))
    assert "Power" in chart_text(page.charts) if options else "TTE" in page.text
    assert not retired_words(f"{page.text} {chart_text(page.charts)}")


def designs_of_sizes(own, complete, arms=2):
    sizes = {YOURS: own, RECOMMENDED: own, ORDINARY: complete}
    effects = ("tte", "ate", "aie")
    plans = {
        name: make_plan(method="complete" if name == ORDINARY else "patches", arms=arms) for name in sizes
    }
    precision = {
        name: ExpectedPrecision(dict.fromkeys(effects, 20), dict.fromkeys(effects, size))
        for name, size in sizes.items()
    }
    return DesignComparison(1000, "tte", plans, precision)


def test_the_margin_of_error_is_that_of_a_trial_of_unlinked_units():
    differences = np.random.default_rng(0).normal(size=(20_000, 2, 50)).mean(axis=2) @ [1, -1]
    margin = planning.margin_of_error(designs_of_sizes(100, 100), YOURS)
    assert (abs(differences) < margin).mean() == pytest.approx(0.95, abs=0.005)
    # With five arms, 600 units are best split into 200 for control and 100 for each other arm.
    margin = planning.margin_of_error(designs_of_sizes(600, 600, arms=5), YOURS)
    assert margin == pytest.approx(1.96 * (1 / 200 + 1 / 100) ** 0.5)


@pytest.mark.parametrize(
    ("own", "verdict"), [(400, "A gain: 50% smaller"), (105, "About the same"), (25, "A loss: 100% larger")]
)
def test_a_loss_is_called_a_loss_in_one_short_sentence(own, verdict):
    designs = designs_of_sizes(own, 100)
    card = cards.trade_offs(designs, [])[0]
    assert card.note.startswith(verdict)
    assert card.warns == (own < 100)
    assert len(sentence := planning.about_own(designs)) <= 155 and ". " not in sentence


def test_a_baseline_is_advised_only_until_it_is_given():
    answer = power(nx.cycle_graph(60), 0.1, method="complete")
    assert 'set "Baseline"' in planning.remedy(answer, "Baseline")
    adjusted = replace(answer, options=replace(answer.options, baseline_correlation=0.5))
    assert "Baseline" not in planning.remedy(adjusted, "Baseline")
