"""Which measure is run, and which of its figures ranks the results, when the user does not say."""

from collections.abc import Iterable, Mapping
from dataclasses import fields
from typing import Any

from netavail.measures.record import Measure, Ranking
from netavail.measures.registry import MEASURES
from netavail.model.errors import InputError, listing, one_of
from netavail.model.lookup import look_up
from netavail.model.notes import Notes, assume_default, warn
from netavail.model.scenario import NotGiven, Scenario
from netavail.results.result import Result, Score

DEFAULT_MEASURE: Any = NotGiven("simulate")
SERVICE = Ranking("service_unavailability", higher_is_better=False)
# What a textbook plots, for each figure that ranks by how far it falls short of 1.
_COMPLEMENTS = {
    "unreliability": Ranking("reliability", higher_is_better=True),
    "shortfall": Ranking("performance_index", higher_is_better=True),
}
_BACKBONE_MEASURE = "availability"


def choose_measure(measure: str, scenarios: Iterable[Scenario]) -> tuple[str, Notes]:
    """The measure as it was given, or else the preset's."""
    if isinstance(measure, NotGiven) and _are_backbones(scenarios):
        why = f"{_BACKBONE_MEASURE}, under the backbone preset"
        return _BACKBONE_MEASURE, assume_default(measure=why)
    return str(measure), Notes()


def choose_figure(
    measure: Measure, rank_by: str | None, scenarios: Iterable[Scenario], *, is_swept: bool = False
) -> tuple[str, Notes]:
    """The name of the figure that ranks: as it was given, or the preset's, or the measure's own."""
    assert measure.score, f"nothing ranks the results of {measure.name}"
    has_service = any(part.name == SERVICE.figure for part in fields(look_up(measure.result)))
    if rank_by is None:
        if has_service and _are_backbones(scenarios):
            why = f"{SERVICE.figure}, under the backbone preset"
            return SERVICE.figure, assume_default(rank_by=why)
        return measure.score.figure, Notes()
    figure = str(rank_by).replace("-", "_")
    if figure == SERVICE.figure and not has_service:
        raise InputError(f"`rank_by` is {figure}, which needs `measure='{_BACKBONE_MEASURE}'`.")
    choices = [measure.score.figure, *[SERVICE.figure] * has_service]
    if is_swept and measure.score.figure in _COMPLEMENTS:
        choices.append(_COMPLEMENTS[measure.score.figure].figure)
    return one_of(figure, choices, f"`rank_by` for {measure.name}"), Notes()


def ranks_as(figure: str) -> str:
    """The figure that gives the same order, and keeps its digits near 1."""
    return next((own for own, other in _COMPLEMENTS.items() if other.figure == figure), figure)


def common_figure(figure: str, results: Mapping[str, Result]) -> tuple[str, Notes]:
    """That figure if all these results have it, and otherwise their measure's own."""
    lacking = [name for name, result in results.items() if score_by(result, figure).name != figure]
    if not lacking:
        return figure, Notes()
    own = results[lacking[0]].score().name
    return own, warn(f"There is no {figure} for {listing(lacking)}, so {own} is used for all.")


def score_by(result: Result, figure: str | None) -> Score:
    """The result's score by this figure, or its own score if it has no such figure."""
    rankings = (SERVICE, *_COMPLEMENTS.values(), MEASURES[result.measure].score)
    ranking = next((each for each in rankings if each and each.figure == figure), None)
    if ranking and (estimate := result.estimates().get(ranking.figure)):
        return Score(ranking.figure, estimate, ranking.higher_is_better)
    return result.score()


def _are_backbones(scenarios: Iterable[Scenario]) -> bool:
    return all(scenario.is_backbone for scenario in scenarios)
