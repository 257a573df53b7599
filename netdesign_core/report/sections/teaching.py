"""For a class: the published method on this network."""

from dataclasses import replace

from netdesign_core.cache import remember
from netdesign_core.charts.designs import balance_histograms, search_progress, tau_by_design
from netdesign_core.charts.network import design_groups, design_picture, network_picture
from netdesign_core.charts.planning import ranking_bars
from netdesign_core.design.criteria.goals import GOALS
from netdesign_core.network.layout import Layout, layout
from netdesign_core.network.summary import describe
from netdesign_core.report import methods
from netdesign_core.report.blocks import Block, Cards, Chart, Columns, Section, Table, Text, notes
from netdesign_core.report.brief import Brief
from netdesign_core.report.figures import Figures, bias_table, headline_designs, main_designs
from netdesign_core.report.kept_run import compared_runs
from netdesign_core.text import narration, planning, rankings, runs, tables, verdicts
from netdesign_core.text.assignments import design_name

_LABELLED_UNITS = 20


def _layout(figures: Figures, show_names: bool) -> Layout:
    """A true map of homes would identify people as surely as their names."""
    own = figures.design().network
    if show_names or own.places is None:
        return figures.layout()
    return remember((own.fingerprint, "layout without places"), lambda: layout(replace(own, places=None)))


def network(brief: Brief) -> Section:
    design = brief.figures.design()
    picture = network_picture(
        design.network,
        _layout(brief.figures, brief.show_names),
        groups=design_groups(design.network, design.plan),
        height=brief.height(300),
        show_names=brief.show_names,
        labels=design.network.n_units <= _LABELLED_UNITS,
    )
    lead = verdicts.about_network(design.network.name, describe(design.network))
    return Section("The network", lead, [Chart("links", picture)])


def criterion(brief: Brief) -> Section:
    design, names = brief.figures.design(), brief.settings.arm_names
    if design.plan.theta:  # The weights then depend on the links, and the sum is no longer a plain one.
        blocks: list[Block] = [
            Text("τ follows from the arms' sizes, and from these numbers of links within and between them."),
            Table("Links between the arms", tables.links_between(design, names)),
        ]
    else:
        terms = Table("Terms of the criterion", narration.tau_terms(design, names))
        blocks = [Text(narration.HOW_TAU_READS), terms, Text(narration.about_terms(design))]
    return Section("The criterion τ", narration.about_criterion(design), blocks)


def search(brief: Brief) -> Section:
    design = brief.figures.design()
    chart = Chart("search", search_progress(design, brief.height(220)))
    return Section("The search", narration.about_search(design), [chart])


def assignment_picture(figures: Figures, height: int, show_names: bool, name: str = "network") -> Chart:
    design = figures.design()
    labels = design.network.n_units <= _LABELLED_UNITS
    looks = {"height": height, "show_names": show_names, "labels": labels}
    return Chart(
        name, design_picture(design, _layout(figures, show_names), figures.settings.arm_names, **looks)
    )


def assignment(brief: Brief) -> Section:
    design = brief.figures.design()
    picture = assignment_picture(brief.figures, brief.height(320), brief.show_names)
    details = notes(*(brief.for_readers(note) for note in design.remarks))
    return Section(
        "Who gets what", verdicts.about_design(design, brief.settings.arm_names), [picture], details
    )


def arm_sizes(brief: Brief) -> Section:
    comparison = brief.figures.comparison(main_designs(brief.settings))
    chart = Chart("balance", balance_histograms(comparison, brief.settings.arm_names, brief.height(240)))
    title = f"Balance: arm sizes in {brief.settings.replicates:,} draws of each design"
    return Section(title, verdicts.about_evenness(comparison), [chart])


def tau(brief: Brief) -> Section:
    comparison = brief.figures.comparison(main_designs(brief.settings))
    lead = verdicts.about_published(brief.figures.design(), comparison)
    return Section("τ for each design", lead, [Chart("tau", tau_by_design(comparison, brief.height(240)))])


def _bias(brief: Brief, in_papers_model: bool) -> Section:
    settings, table = brief.settings, bias_table(brief.figures, in_papers_model)
    key = tables.bias_key(brief.figures.comparison(headline_designs(settings.plan)), not in_papers_model)
    versus = (
        "An A/B test uses complete randomisation and the difference in means; other rows use this design."
    )
    details = notes(methods.about_model(settings.model, settings.replicates)) if in_papers_model else []
    blocks: list[Block] = [Table("Bias", table), *notes(key, versus)]
    return Section("Bias in simulated trials", narration.about_bias(table), blocks, details)


def bias(brief: Brief) -> Section:
    """As on Overview, unless a command line gave an outcome model."""
    return _bias(brief, brief.settings.follows_paper or brief.gave_model)


def kept_run(brief: Brief) -> Section:
    assert brief.kept is not None
    kept, current, differences = compared_runs(brief.kept, brief.figures)
    if not differences:
        return Section("The kept run", "The kept run is the same as the one in this report.")
    estimand = GOALS[brief.settings.goal].judged_on
    sides: list[list[Block]] = []
    for name, figures, run in (("Kept", brief.kept, kept), ("Current", brief.figures, current)):
        label = Text(f"{name} run: {design_name(run.design.plan)}", "label")
        picture = assignment_picture(figures, brief.height(200, 290), brief.show_names, f"{name.lower()}_run")
        sides.append([label, picture, Cards(runs.run_cards(run, estimand))])
    kept_bias = bias_table(brief.kept, brief.kept.settings.follows_paper)
    biases: list[Block] = [Text("Bias in the kept run", "label"), Table("Bias in the kept run", kept_bias)]
    # A fixed assignment is listed with its unit's name.
    shown = [each for each in differences if brief.show_names or each.setting != "Fixed assignments"]
    if len(shown) < len(differences):
        shown.append(
            runs.Difference("Fixed assignments", *(str(len(run.design.plan.pins)) for run in (kept, current)))
        )
    changes = "; ".join(f"{each.setting} was {each.kept}, and is now {each.current}" for each in shown)
    table = Table("What differs", runs.differences_table(shown), 3)
    what_differs: Block = Text(f"{changes}.", "note") if brief.on_slides else table
    return Section(
        "Beside the kept run",
        runs.about_runs(kept, current, differences),
        [what_differs, Columns(sides)],
        biases,
    )


def limits_of_tau(brief: Brief) -> Section:
    figures, settings = brief.figures, brief.settings
    designs = (*main_designs(settings), "patches")
    ranking, alternatives = figures.ranking(designs), figures.alternatives()
    lead = (
        planning.about_real_trials(alternatives)
        if settings.follows_paper
        else planning.about_own(alternatives)
    )
    key = (
        "The effective number of clusters counts the independent random choices that an estimate rests on."
        " Relative τ is a multiple of complete randomisation's."
    )
    details: list[Block] = [
        Table("Designs", rankings.ranking_table(ranking, figures.comparison(designs))),
        *notes(key, planning.assumption(alternatives)),
        *(Text(brief.for_readers(warning), "warning") for warning in figures.warnings()),
    ]
    chart = Chart("ranking", ranking_bars(ranking, brief.height(250)))
    return Section("Where τ stops being a guide", lead, [chart], details)
