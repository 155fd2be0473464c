"""Draw the README's picture: a student's question, and beside it a planner's."""

import io
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

import netavail

ROOT = Path(__file__).parents[1]
PICTURE = ROOT / "docs" / "picture.png"
GRAPHS, TRIALS, SEED = ("cycle:10", "petersen", "wheel:10"), 20_000, 1
DUCT = "BERLIN-W"


def main(path: Path = PICTURE) -> None:
    graphs = [netavail.Scenario(netavail.read_network(name), traffic=5) for name in GRAPHS]
    ranking = netavail.compare(graphs, trials=TRIALS, seed=SEED)
    backbone = netavail.Scenario(netavail.read_network(ROOT / "scenarios/data/backbone.xlsx"))
    cut = netavail.evaluate(backbone, fail=DUCT)

    figure = Figure(figsize=(12, 6.4), layout="constrained")
    axes = figure.subplot_mosaic([["survival", "map"], ["causes", "map"]], width_ratios=(1, 1.35))
    ranking.plot("survival", axes["survival"])
    ranking.plot("causes", axes["causes"])
    cut.plot("load", axes["map"])
    questions = {
        "survival": "How long does it work with no repair?",
        "causes": "Why does it stop?",
        "map": "What happens when a duct is cut?",
    }
    for name, question in questions.items():
        axes[name].set_title(question, loc="left", fontsize=12, weight="bold", pad=19)

    drawn = io.BytesIO()
    figure.savefig(drawn, dpi=140)
    # A palette takes the file to a third of its size.
    Image.open(drawn).convert("RGB").quantize(method=Image.Quantize.FASTOCTREE).save(path)
    print(f"Wrote {path}: {path.stat().st_size / 1000:.0f} kB. {cut.summary()}")


if __name__ == "__main__":
    main()
