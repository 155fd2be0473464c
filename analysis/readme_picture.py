"""Draw the README's picture: how one trial on germany50 ends, beside the run that it is from."""

import io
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

import netavail

PICTURE = Path(__file__).parents[1] / "docs" / "picture.png"
RELIABILITY, TRIALS, SEED = 0.99, 20_000, 1


def main(path: Path = PICTURE) -> None:
    network = netavail.read_network("sndlib/germany50")
    scenario = netavail.Scenario(network, reliability=RELIABILITY)
    lifetime = netavail.simulate(scenario, trials=TRIALS, seed=SEED)
    trial = lifetime.examples[0]
    failed = [name for state in trial.states for name in state.failed]

    figure = Figure(figsize=(11, 6.6), layout="constrained")
    axes = figure.subplot_mosaic([["map", "survival"], ["map", "delay"]], width_ratios=(1.2, 1))
    netavail.evaluate(scenario, fail=failed).plot("load", axes["map"])
    title = f"How trial {trial.trial} ends, after {trial.time} steps"
    axes["map"].set_title(title, loc="left", fontsize=11, weight="bold", pad=19)
    lifetime.plot("survival", axes["survival"])
    lifetime.plot("delay", axes["delay"])
    figure.supxlabel(
        f"Each link survives a step with chance {RELIABILITY} and is not repaired. Capacity and "
        f"T_max are the defaults. {TRIALS:,} trials, seed {SEED}.",
        fontsize=9,
        color="#55616E",
    )
    drawn = io.BytesIO()
    figure.savefig(drawn, dpi=150)
    # A palette takes the file to a third of its size.
    Image.open(drawn).convert("RGB").quantize(method=Image.Quantize.FASTOCTREE).save(path)
    print(f"Wrote {path}: {path.stat().st_size / 1000:.0f} kB. {lifetime.summary()}")


if __name__ == "__main__":
    main()
