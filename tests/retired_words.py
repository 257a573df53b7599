"""Finds the words that the product no longer uses, in anything that a user reads."""

import re

# Each pattern, with what to say instead. Case is ignored, except within (?-i:...).
_RETIRED = {
    r"coins?|coin toss(es)?": "effective number of clusters",
    r"lots(?! of\b)|by lot": "randomise",
    r"patch(es)?": "balanced clusters",
    r"ordinary(?! least squares)|drawing unit by unit": "complete randomisation",
    r"strangers?|counts? as about|units (then )?count as|(?-i:Counts as)|expected"
    r" sizes?": "effective sample size",
    r"within (its )?reach": "minimum detectable effect",
    r"chance of finding": "power",
    r"τ \((published|improved)\)|published (τ )?(design|score)": "τ-optimal (Lebbe and Dey)",
    r"aimed": "variance-optimal",
    r"published, as defined|as in its table": "paper's formula; paper's table",
    r"plain difference": "difference in means",
    r"re-?draw(s|n|ing)?": "randomisation inference",
    r"95% intervals?": "95% confidence interval",
    r"could be chance": "not statistically significant",
    r"false alarms?": "false positive",
    r"too sure": "interval too narrow",
    r"likeness|how alike (friends|neighbours) are": "correlation between neighbours",
    r"stress[ -]tests?": "sensitivity analysis",
    r"(?<!small )(?<!small-)(?<!real )worlds?": "scenarios",
    r"rehears(als?|ed?|ing)": "placebo check",
    r"pin(s|ned|ning)?": "fixed assignments",
    r"the mean outcome": "the outcome's own name",
    r"gain:? none": "a loss, or no difference",
}
_FRIENDS = r"friends?"
_CHART_TEXT = {"text", "title", "name", "hovertext", "hovertemplate", "ticktext", "x", "y"}
# Released flags, values, arguments and keys keep their spelling wherever they are shown as something to type.
_TYPED = re.compile(
    r"""
    `[^`\n]*`                                   # `patches`
    | --method[ =]\w+ | --[a-z][a-z-]*(\ [A-Z_]+\b)?  # --method patches, --pins PINS
    | \{[\w,-]+\}                               # {exchange,patches}
    | \w+=\S+                                   # method="patches"
    | "[a-z_]+"                                 # "patches"
    """,
    re.VERBOSE,
)


def retired_words(text: str, about_friends: bool = False) -> list[str]:
    """Each retired word in its context, with its replacement. Empty if there are none.

    `about_friends` is for an example whose links are friendships.
    """
    text = " ".join(_TYPED.sub("…", text).split())
    patterns = _RETIRED if about_friends else _RETIRED | {_FRIENDS: "neighbours"}
    return [
        f'"{found[0]}" in "{text[max(found.start() - 40, 0) : found.end() + 40]}": say {better}'
        for pattern, better in patterns.items()
        for found in re.finditer(rf"(?<!\w)(?:{pattern})(?!\w)", text, re.IGNORECASE)
    ]


def chart_text(part, is_read=False) -> str:
    """The titles, labels, legends and hovers of Plotly figures, given as JSON data."""
    if isinstance(part, dict):
        return " ".join(chart_text(value, key in _CHART_TEXT) for key, value in part.items())
    if isinstance(part, list):
        return " ".join(chart_text(value, is_read) for value in part)
    return re.sub("<[^>]*>", " ", part) if is_read and isinstance(part, str) else ""
