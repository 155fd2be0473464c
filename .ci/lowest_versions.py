"""Print pip constraints that hold each dependency at the floor that pyproject.toml declares."""

import re
import tomllib
from pathlib import Path

EXTRAS = ("cluster", "parquet")


def main() -> None:
    file = Path(__file__).parents[1] / "pyproject.toml"
    project = tomllib.loads(file.read_text(encoding="utf-8"))["project"]
    optional = [each for extra in EXTRAS for each in project["optional-dependencies"][extra]]
    for requirement in project["dependencies"] + optional:
        if not (found := re.fullmatch(r"([\w.-]+)>=([\d.]+)", requirement)):
            raise SystemExit(f"{requirement!r} in pyproject.toml must be written NAME>=VERSION.")
        print(f"{found[1]}=={found[2]}")


if __name__ == "__main__":
    main()
