"""Where a network came from, in enough detail to get it again."""

from dataclasses import dataclass, replace
from typing import Any

from netdesign_core.errors import InputError, check_choice
from netdesign_core.network.generators import FAMILIES, MAX_SEED, Parameter, generate
from netdesign_core.network.model import Network
from netdesign_core.network.reading import UnitsOptions
from netdesign_core.network.samples import SAMPLES, shared_sample
from netdesign_core.options import format_value, parse_number_list

KINDS = ("sample", "generate", "file")
NETWORK_SEED = Parameter("seed", "Network seed", "The same seed gives the same network.", 0, 0, MAX_SEED)


@dataclass(frozen=True)
class Origin:
    kind: str = "sample"
    name: str = "blocks_balanced"  # A sample's key, a family's key, or a file's name.
    options: tuple[tuple[str, Any], ...] = ()  # The generator's arguments, or the reader's.
    units_file: str | None = None
    units_options: tuple[tuple[str, Any], ...] = ()  # How that table's rows are matched to units.
    later_tables: tuple[str, ...] = ()  # Joined after it, such as a table of the schools that it names.

    def __post_init__(self) -> None:
        check_choice("The source of the network", self.kind, KINDS)
        for key, _ in (*self.options, *self.units_options):  # They are written into the code that is shown.
            if not key.isidentifier():
                raise InputError(f'"{key}" is not a setting of a network.')
        if self.kind != "file":
            check_choice("The network", self.name, SAMPLES if self.kind == "sample" else FAMILIES)

    def with_units(self, file: str | None, options: UnitsOptions, later: tuple[str, ...] = ()) -> "Origin":
        given = tuple(options.given.items()) if file else ()
        return replace(self, units_file=file, units_options=given, later_tables=later)

    @property
    def is_public(self) -> bool:
        """Whether anyone can rebuild the network from `recipe`."""
        return self.kind != "file" and self.units_file is None

    @property
    def parameters(self) -> dict[Parameter, Any]:
        """Every parameter of the generator with its value, or none for a network that was not generated."""
        if self.kind != "generate":
            return {}
        given = dict(self.options)
        items = (*FAMILIES[self.name].parameters, NETWORK_SEED)
        return {item: given.get(item.name, item.default) for item in items}

    @property
    def recipe(self) -> str:
        """Such as sample:karate, or generate:geometric:n=100:radius=0.2:seed=1."""
        return ":".join(
            [self.kind, self.name, *(f"{key}={format_value(value)}" for key, value in self.options)]
        )

    @classmethod
    def from_recipe(cls, recipe: str) -> "Origin":
        kind, name, *pairs = recipe.split(":") if ":" in recipe else ("sample", recipe)
        check_choice("The source of the network", kind, KINDS[:2])
        known = [item.name for item in FAMILIES[name].parameters] if name in FAMILIES else []
        options = []
        for key, _, text in (pair.partition("=") for pair in pairs if kind == "generate" and known):
            check_choice("A setting of the generator", key, [*known, "seed"])
            values = parse_number_list(key, text)
            options.append((key, values if key == "sizes" or len(values) > 1 else values[0]))
        return cls(kind, name, tuple(options))

    def build(self) -> Network:
        if self.kind == "sample":
            return shared_sample(self.name)
        return generate(self.name, **dict(self.options))
