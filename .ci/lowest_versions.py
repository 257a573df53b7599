"""Prints pip constraints that hold each runtime dependency, and Dask, at its declared lower bound."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))["project"]
for requirement in project["dependencies"] + project["optional-dependencies"]["dask"]:
    ((name, bound),) = re.findall(r"^([\w-]+)>=([\d.]+)", requirement)
    print(f"{name}=={bound}")
