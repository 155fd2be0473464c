"""The options of `design`, read and checked against each other."""

from collections.abc import Iterable
from dataclasses import dataclass

from netavail.model import units
from netavail.model.errors import InputError, one_of
from netavail.model.notes import Notes, assume, assume_default
from netavail.model.scenario import Scenario
from netavail.planning.design.capacity import Target
from netavail.planning.design.weights import Freedom
from netavail.states.contingencies import Kinds, contingencies

CHANGES = ("capacity", "weights", "add")
DEFAULT_LIMIT = 0.9
_KINDS = ("link", "bundle", "node", "group", "site")


@dataclass(frozen=True)
class Request:
    """With `is_by_sla`, the target's limit is not used, and `sla` overrules the demands' own."""

    changes: tuple[str, ...]
    target: Target
    freedom: Freedom
    is_by_sla: bool
    sla: float | None
    fresh: bool
    any_size: bool
    notes: Notes


def read_request(
    scenario: Scenario,
    *,
    max_utilisation: float | str | None,
    until: str | None,
    sla: float | str | None,
    change: str | Iterable[str] | None,
    count: int | str | None,
    by_direction: bool,
    kinds: Kinds,
    depth: int | str,
    fresh: bool,
    any_size: bool,
    effort: float | str,
) -> Request:
    chosen = {one_of(word, CHANGES, "`change`") for word in _words(change) or ["capacity"]}
    changes = tuple(each for each in CHANGES if each in chosen)
    is_by_sla = one_of(until or "utilisation", ("utilisation", "sla"), "`until`") == "sla"
    needs: dict[str, tuple[bool, dict[str, object]]] = {
        "`change='weights'`": ("weights" in chosen, {"count": count, "by_direction": by_direction}),
        "`change='capacity'`": ("capacity" in chosen, {"fresh": fresh, "any_size": any_size}),
        "`until='sla'`": (is_by_sla, {"sla": sla}),
    }
    for need, (is_there, options) in needs.items():
        for name, value in options.items():
            if value is not None and value is not False and not is_there:
                raise InputError(f"`{name}` has no effect without {need}; leave it out.")
    _check_model(scenario, fresh=fresh)
    if is_by_sla:
        _check_sla(scenario, changes, max_utilisation, any_size=any_size)
    limit = DEFAULT_LIMIT
    if max_utilisation is not None:
        limit = units.fraction(max_utilisation, "`max_utilisation`")
    if limit > 1:
        raise InputError(
            f"`max_utilisation` is {max_utilisation!r}; it must be a share of at most 100%, such "
            "as 0.8 or 80%."
        )
    if not limit:
        raise InputError("`max_utilisation` is 0; it must be above that, such as 90%.")
    words = None if kinds is None else _words(kinds)
    tried = contingencies(scenario, words, depth)
    singular = _KINDS[:-1] if words is None else {word.removesuffix("s") for word in words}
    freedom = Freedom(
        None if count is None else units.whole(count, "`count`"),
        bool(by_direction),
        units.positive(effort, "`effort`"),
    )
    notes = tried.notes | (assume if change else assume_default)(change=", ".join(changes))
    if not is_by_sla:
        said = assume_default if max_utilisation is None else assume
        notes |= said(max_utilisation=f"{100 * limit:.10g}%")
    if "weights" in changes:
        ways = "one for each direction" if by_direction else "the same both ways"
        most = "any number" if count is None else f"at most {freedom.most_changes:,}"
        said = assume_default if count is None else assume
        notes |= said(count=f"{most} of the weights may change, to whole numbers, {ways}")
    return Request(
        changes=changes,
        target=Target(limit, tuple(kind for kind in _KINDS if kind in singular), tried.depth),
        freedom=freedom,
        is_by_sla=is_by_sla,
        sla=None if sla is None else units.share(sla, "`sla`", "0.9999 or 99.99%"),
        fresh=bool(fresh),
        any_size=bool(any_size),
        notes=notes,
    )


def _words(given: str | Iterable[str] | None) -> list[str]:
    listed = [given] if isinstance(given, str) else given or ()
    return [word.strip() for each in listed for word in str(each).split(",")]


def _check_model(scenario: Scenario, *, fresh: bool) -> None:
    if scenario.routing not in ("single", "ecmp"):
        raise InputError(
            "design needs routes that do not depend on capacity: use `routing='ecmp'` or "
            "`routing='single'`. Its bound says what optimal routing would need, and `failures` "
            "can try the saved network under any routing."
        )
    if fresh and scenario.failed:
        raise InputError("`fresh` builds every link anew, so none can be down; leave out `failed`.")


def _check_sla(
    scenario: Scenario, changes: tuple[str, ...], max_utilisation: object, *, any_size: bool
) -> None:
    if max_utilisation is not None:
        raise InputError("`until='sla'` and `max_utilisation` are two targets; give one of them.")
    if "weights" in changes or any_size:
        raise InputError(
            "`until='sla'` buys whole members and links, so leave out `change='weights'` and "
            "`any_size`. Design the weights first, and then run it on the saved network."
        )
    if scenario.crews or scenario.maintenance or scenario.traffic_series:
        raise InputError(
            "`until='sla'` takes components as independent, so leave out `crews`, `maintenance` "
            "and `traffic_series`; then run `availability` on the saved network with them."
        )
