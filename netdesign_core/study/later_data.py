"""What has changed in a study's data since its assignment was issued."""

from netdesign_core.design.model import Design
from netdesign_core.network.model import Network
from netdesign_core.wording import counted, listed


def about_later_data(design: Design, later: Network) -> str:
    """Returns a note on how the later network differs in what the design was drawn from."""
    issued = design.network
    sentences = ["The new data were joined to the study by id, for the analysis. No unit's arm has changed."]
    for units, fate in (
        (later.units.difference(issued.units, sort=False), "came after the draw, and got no arm"),
        (issued.units.difference(later.units, sort=False), "got an arm, but cannot be found in the new data"),
    ):
        if len(units):
            sentences.append(f"{counted(len(units), 'unit')} {fate}: {listed(units.tolist())}.")
    for name in dict.fromkeys(issued.column(name).name for name in design.plan.columns):
        if name in later.attributes:
            now = later.attributes[name].set_axis(later.units).reindex(issued.units, fill_value="")
            moved = now.index[(now != "") & (now != issued.attributes[name].to_numpy())].tolist()
            if moved:
                sentences.append(
                    f'The design keeps the earlier "{name}" of {counted(len(moved), "unit")}:'
                    f" {listed(moved)}."
                )
    if later.n_edges != issued.n_edges:
        sentences.append(
            f"The analysis uses {counted(later.n_edges, 'link')} in place of {issued.n_edges:,}."
        )
    return " ".join(sentences)
