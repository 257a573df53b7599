"""For a funder: the design, its power, and what could go wrong."""

from netdesign_core.charts.planning import power_by_size, power_curves
from netdesign_core.charts.simulation import sensitivity_grid
from netdesign_core.design.compare import role
from netdesign_core.design.criteria.goals import GOALS
from netdesign_core.design.ranking import RECOMMENDED, YOURS
from netdesign_core.report import methods
from netdesign_core.report.blocks import Block, Bullets, Cards, Chart, Columns, Section, Table, Text, notes
from netdesign_core.report.brief import Brief
from netdesign_core.report.sections.teaching import assignment_picture
from netdesign_core.text import assignments, cards, planning, tables, verdicts

_SIMILARITY, _MISSING_LINKS = 0.5, 0.2  # Where the Simulate page starts.


def design(brief: Brief) -> Section:
    own, alternatives = brief.figures.design(), brief.figures.power().alternatives
    sentences = [assignments.about_rule(own)]
    # A lead that is within the estimates' own error is no reason to name another design to a funder.
    is_outdone = alternatives.size(RECOMMENDED) > planning.NOTABLE * alternatives.size(YOURS)
    if alternatives.has_interval(RECOMMENDED) and (is_outdone or not alternatives.has_interval(YOURS)):
        sentences += [
            "It is not the design that netdesign recommends.",
            planning.recommendation(alternatives),
        ]
    blocks: list[Block] = [Text(text) for text in [" ".join(filter(None, sentences))] if text]
    if brief.on_slides and own.network.n_edges:
        blocks.append(assignment_picture(brief.figures, 400, brief.show_names))
    return Section("The design", assignments.in_plain_words(own, brief.settings.arm_names), blocks)


def picture(brief: Brief) -> Section:
    return Section("Who gets what", "", [assignment_picture(brief.figures, 360, brief.show_names)])


def power(brief: Brief) -> Section:
    answer = brief.figures.power()
    name, draw = ("power_by_size", power_by_size) if answer.needed[YOURS] else ("power", power_curves)
    blocks: list[Block] = [Cards(cards.power(answer)), Chart(name, draw(answer, brief.height(190, 300)))]
    if brief.on_slides and not answer.enough:
        blocks += notes(planning.remedy(answer))
    sentences = [*planning.power_details(answer), *planning.about_placebo_check(answer)]
    return Section("Size and power", planning.power_answer(answer), blocks, [Text(" ".join(sentences))])


def power_by_design(brief: Brief) -> Section:
    answer = brief.figures.power()
    blocks: list[Block] = [Text(planning.about_own(answer.alternatives))]
    if answer.needed[YOURS]:  # Otherwise the first page has this chart.
        blocks.append(Chart("power", power_curves(answer, 190)))
    return Section("Power of each design", "", [*blocks, Table("Power", planning.power_table(answer))])


def planned_power(brief: Brief) -> Section:
    """Without a verdict on the trial's size, which its confidence intervals have now settled."""
    answer = brief.figures.power()
    effect = planning.asked_effect(answer.options, answer.alternatives.estimand)
    lead = (
        f"The design had {planning.power_text(answer.power)} power to detect {effect}, assuming"
        f" {answer.alternatives.assumed.in_short}."
    )
    caution = "Power describes the plan. For how precise the trial turned out, read the confidence intervals."
    blocks: list[Block] = [
        Table("Power", planning.power_table(answer)),
        *notes(caution, planning.power_assumption(answer)),
    ]
    return Section("The design's power", lead, blocks)


def placebo_check(brief: Brief) -> Section:
    return Section("Placebo check", "", [Text(" ".join(planning.about_placebo_check(brief.figures.power())))])


def assumptions(brief: Brief) -> Section:
    answer = brief.figures.power()
    items = [planning.power_assumption(answer)]
    if not brief.chose_effect:
        effect = planning.effect_size(answer, answer.options.effect_in_sds)
        items.insert(
            0, f"No effect to detect was chosen, so the power is for {effect}, which is a small effect."
        )
    hopes = []
    if answer.options.take_up_rate == 1:
        hopes.append("everyone who is offered the treatment will take it")
    if not answer.options.lost:
        hopes.append("no outcome will be missing")
    if hopes:
        items.append(f"The power also assumes that {', and that '.join(hopes)}.")
    return Section("Assumptions", "", [Bullets(items)])


def risks(brief: Brief) -> Section:
    own, alternatives = brief.figures.design(), brief.figures.power().alternatives
    items: list[str] = []
    if methods.will_split(own, brief.study.plan):
        items += [
            "The power is an estimate: the effective sample size is often off by half, either way.",
            "If spillover needs a threshold or levels off, or if links are missing from the data, the"
            " estimate can be off by more than its confidence interval shows.",
        ]
    else:
        between = "groups" if own.plan.cluster_column else "units"
        items.append(
            f"If the treatment spreads between {between}, control is no longer untreated, and the estimate is"
            " biased."
        )
    if own.plan.cluster_column:
        items.append("The power falls quickly if members of a group are more alike than was assumed.")
    if own.saturations is not None and (
        min(own.plan.saturations or ()) > 0 or max(own.plan.saturations or ()) < 1
    ):
        items.append("The total effect extrapolates beyond the shares of each group that are treated.")
    if alternatives.has_interval(YOURS):
        items.append("Low take-up shrinks the effect, and uneven drop-out between the arms can bias it.")
    warnings = [brief.for_readers(warning) for warning in brief.figures.warnings()]
    return Section("Risks", "", [Bullets(items)], warnings=warnings)


def assumptions_and_risks(brief: Brief) -> Section:
    assumed, risked = assumptions(brief), risks(brief)
    sides = [[Text(each.title, "label"), *each.blocks] for each in (assumed, risked)]
    return Section("What the plan rests on", "", [Columns(sides)], warnings=risked.warnings)


def sensitivity(brief: Brief) -> Section:
    plan, names = brief.settings.plan, brief.settings.arm_names
    own, estimand = role(plan), GOALS[plan.goal].judged_on
    scenarios = brief.figures.sensitivity((own, "patches", "complete"), _SIMILARITY, _MISSING_LINKS)
    chart = Chart(
        "sensitivity_analysis", sensitivity_grid(tables.relative_errors(scenarios, own, estimand), 360)
    )
    which_arm = f"The effect is that of {names[1]}." if len(names) > 2 else ""
    return Section(
        "Sensitivity analysis: what if spillover works differently?",
        verdicts.about_own_sensitivity(scenarios, own, estimand, is_in_sds=brief.settings.is_planning),
        [chart, *notes(verdicts.SENSITIVITY_KEY, which_arm, *verdicts.ABOUT_SCENARIOS)],
    )
