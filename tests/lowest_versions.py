"""Print each declared dependency at its lowest version, as constraints for pip."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
for requirement in project["dependencies"] + project["optional-dependencies"]["cluster"]:
    print("==".join(re.match(r"([\w-]+)>=([\d.]+)", requirement).groups()))
