from pathlib import Path

import pytest

from netavail.formats.read import read_network
from netavail.model.scenario import Scenario


@pytest.fixture
def bridge():
    return Scenario(read_network(Path(__file__).parents[3] / "scenarios/data/bridge.csv"))
