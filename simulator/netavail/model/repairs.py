"""Each component's mean time up and mean time under repair, with their laws."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

import numpy as np

from netavail.model import units
from netavail.model.arrays import Floats, Ints
from netavail.model.components import (
    KINDS,
    OTHERS,
    Components,
    Kind,
    Setting,
    named_entries,
    option_name,
)
from netavail.model.errors import InputError, counted, listing
from netavail.model.laws import Distribution, Law, read_law
from netavail.model.notes import Notes, as_default, assume, assume_default, assume_marked, warn

DEFAULT_CUT_RATE = 2.13  # per 1,000 km a year: Bellcore's figure for buried cable
DEFAULT_MTTR = 12.0
SHORTEST_KM = 1.0

_OneLaw: TypeAlias = str | Law | Distribution
LawSetting: TypeAlias = _OneLaw | Mapping[Any, _OneLaw]  # one for all components, or by name


@dataclass(frozen=True, eq=False)
class RepairOptions:
    """What a scenario's options say of repair. `laws` is keyed by the option's name."""

    components: Components
    mttf: Mapping[Kind, Setting | None]
    mttr: Mapping[Kind, Setting | None]
    reliability: Mapping[Kind, Setting | None]  # for `chances`; here it is only warned of
    cut_rate: float | str | None
    laws: Mapping[str, LawSetting | None]


@dataclass(frozen=True, eq=False)
class Repairs:
    """One entry for each component. `mttf` is infinite for one that never fails."""

    mttf: Floats
    mttr: Floats
    failure_laws: tuple[Law, ...]
    repair_laws: tuple[Law, ...]
    notes: Notes
    uses_availability: bool = False  # which a scenario's fingerprint does not show

    @property
    def failing(self) -> Ints:
        return np.flatnonzero(np.isfinite(self.mttf))

    @property
    def up(self) -> Floats:
        """The long-run share of time that each is up, when repairs never wait."""
        return 1 / (1 + self.mttr / self.mttf)  # in this form an infinite mttf gives 1

    @property
    def down(self) -> Floats:
        """The long-run share of time that each is down, when repairs never wait."""
        return self.mttr / (self.mttf + self.mttr)


def tabulated(setting: object, place: str) -> object:
    """A law's option with each SciPy distribution as a `Law`, which has a lasting fingerprint."""
    if isinstance(setting, Mapping):
        return {name: tabulated(law, f"{place}[{name}]") for name, law in setting.items()}
    return read_law(setting, place) if isinstance(setting, Distribution) else setting


def check_repair(options: RepairOptions) -> None:
    """Refuse a bad value now. A missing one matters only to a measure that repairs."""
    for kind in KINDS:
        if options.mttf[kind] is not None:
            _means(options, kind, "mttf")
        if options.mttr[kind] is not None:
            _means(options, kind, "mttr")
    for option in options.laws:
        _laws(options, option)


def resolve_repairs(options: RepairOptions) -> Repairs:
    """Take each mean from a scenario's options, or else the file, or else the default."""
    components = options.components
    mttf, mttr = np.full(len(components), math.inf), np.full(len(components), DEFAULT_MTTR)
    notes, stated = components.bundle_notes, options
    for kind in KINDS:
        options, said = _with_availability(options, kind)
        notes |= said
        ups, more = _times_up(options, kind)
        downs = _means(options, kind, "mttr")
        notes |= more | _repair_notes(kind, components.names, ups, downs)
        mttf[list(ups)] = list(ups.values())
        mttr[list(downs)] = [down or DEFAULT_MTTR for down in downs.values()]
    notes |= warn(*_idle_inputs(options, mttf))
    laws = {option: _laws(options, option) for option in options.laws}
    for option, found in laws.items():
        is_whole = not isinstance(options.laws[option], Mapping | None)
        is_default = {law: not is_whole and law == Law() for law in found}
        shown = [as_default(str(law)) if is_default[law] else str(law) for law in is_default]
        text = listing(dict.fromkeys(shown))
        notes |= assume_marked(option, text, has_default=any(is_default.values()))
    return Repairs(
        mttf, mttr, laws["failure_law"], laws["repair_law"], notes, options is not stated
    )


def long_run_shares(options: RepairOptions, kind: Kind) -> tuple[dict[int, float], Notes]:
    """mttf / (mttf + mttr) for the components of one kind that can fail by themselves."""
    options, said = _with_availability(options, kind)
    ups, notes = _times_up(options, kind)
    downs = _means(options, kind, "mttr")
    shares = {
        c: 1.0 if up == math.inf else up / (up + (downs[c] or DEFAULT_MTTR))
        for c, up in ups.items()
    }
    return shares, said | notes | _repair_notes(kind, options.components.names, ups, downs)


def _with_availability(options: RepairOptions, kind: Kind) -> tuple[RepairOptions, Notes]:
    """The options with the mttf, or else the mttr, that each stated availability implies."""
    components = options.components
    own = [*components.span[kind], *(components.bundles if kind == "link" else ())]
    shares = {c: share for c in own if (share := components.records[c].availability) is not None}
    if not shares:
        return options, Notes()
    ups, downs = _means(options, kind, "mttf"), _means(options, kind, "mttr")
    mttf, mttr, overruled = {}, {}, []
    is_open = _is_open(options.mttf[kind])
    for component, share in shares.items():
        name, up, down = components.names[component], ups.get(component), downs[component]
        if share == 0:
            raise InputError(f"{name} has an availability of 0, so it is never up; leave it out.")
        ratio = units.complement(share) / share  # of the time down to the time up
        if up is None and is_open:
            mttf[name] = (down or DEFAULT_MTTR) / ratio if ratio else math.inf
        elif up is None or up != components.records[component].mttf:
            continue  # an option overrules the file
        elif down is None and 0 < up * ratio < math.inf:
            mttr[name] = up * ratio
        elif not math.isclose((down or DEFAULT_MTTR) / up, ratio, rel_tol=0.1):
            overruled.append(name)
    notes = Notes()
    if overruled:
        notes = warn(
            f"The availability of {listing(overruled)} is not used: the mttf and mttr are, and "
            "they give another."
        )
    if not mttf and not mttr:
        return options, notes
    count = counted(len(mttf) + len(mttr), kind)
    text = f"the {'mttf' if mttf else 'mttr'} of {count} follows from the stated availability"
    changed = replace(
        options,
        mttf={**options.mttf, kind: _under(mttf, options.mttf[kind])},
        mttr={**options.mttr, kind: _under(mttr, options.mttr[kind])},
    )
    return changed, notes | assume(**{option_name(kind, "availability"): text})


def _is_open(setting: Setting | None) -> bool:
    """Whether an option leaves some components to the file."""
    return setting is None or (isinstance(setting, Mapping) and OTHERS not in setting)


def _under(by_name: dict[str, float], setting: Setting | None) -> Setting | None:
    if not by_name:
        return setting
    return {**by_name, **setting} if isinstance(setting, Mapping) else by_name


def mttf_of_length(length_km: float, cut_rate: float | str | None) -> float:
    cuts_a_year = float(cut_rate or DEFAULT_CUT_RATE) * max(SHORTEST_KM, length_km) / 1000
    return units.HOURS_A_YEAR / cuts_a_year


def _idle_inputs(options: RepairOptions, mttf: Floats) -> Iterator[str]:
    """What was given in the belief that it counts here, and does not."""
    components = options.components
    for kind in KINDS:
        means = _means(options, kind, "mttf")
        setting = options.reliability[kind]
        chances = components.values("reliability", kind, setting, units.probability)
        flag = f"`{option_name(kind, 'mttf')}`"
        if any(up is not None and up < 1 and not means.get(c) for c, up in chances.items()):
            yield f"With repair, a {kind}'s reliability is not used: its mttf is. Give {flag}."
        elif kind == "group" and means and not any(means.values()):
            yield f"No shared-risk group has an mttf, so none fails; give {flag}."
        elif options.mttr[kind] and np.isinf(mttf[list(means)]).all():
            yield f"{option_name(kind, 'mttr')} has no effect, since no {kind} fails; give {flag}."
        if kind == "link" and options.cut_rate and all(means.values()):
            yield "cut_rate has no effect, since every link has an mttf."


def _means(
    options: RepairOptions, kind: Kind, attribute: Literal["mttf", "mttr"]
) -> dict[int, float | None]:
    read = units.time_up if attribute == "mttf" else units.hours
    setting = (options.mttf if attribute == "mttf" else options.mttr)[kind]
    return options.components.values(attribute, kind, setting, read)


def _laws(options: RepairOptions, option: str) -> tuple[Law, ...]:
    given, components = options.laws[option], options.components
    if not isinstance(given, Mapping):
        return (Law() if given is None else read_law(given, option),) * len(components)
    laws = [read_law(given[OTHERS], option) if OTHERS in given else Law()] * len(components)
    for name, text in named_entries(given):
        laws[components.find(name, option)] = read_law(text, f"{option}[{name}]")
    return tuple(laws)


def _times_up(options: RepairOptions, kind: Kind) -> tuple[dict[int, float], Notes]:
    components, values = options.components, _means(options, kind, "mttf")
    names, lacking = components.names, [c for c, value in values.items() if value is None]
    ups = {component: value or math.inf for component, value in values.items()}
    default = "never fails"
    if kind == "link" and lacking:
        own = components.network.lengths_km
        # A bundle is as long as its longest member.
        lengths = {c: np.fmax.reduce(own[list(components.bundles.get(c, [c]))]) for c in lacking}
        if unknown := [names[c] for c in lacking if math.isnan(lengths[c])]:
            raise InputError(
                f"Availability needs each link's mttf, and there is no mttf and no length for "
                f"{listing(unknown)}. Give `mttf`, such as 2y, or an mttf or length_km column."
            )
        ups |= {c: mttf_of_length(lengths[c], options.cut_rate) for c in lacking}
        default = (
            f"from length, at {options.cut_rate or DEFAULT_CUT_RATE:g} cuts per 1,000 km a year"
        )
    given = [value for value in values.values() if value is not None]
    return ups, _describe(
        option_name(kind, "mttf"), kind, given, [names[c] for c in lacking], default
    )


def _repair_notes(
    kind: Kind, names: tuple[str, ...], ups: dict[int, float], downs: dict[int, float | None]
) -> Notes:
    failing = [component for component, up in ups.items() if up < math.inf]
    given = [down for c in failing if (down := downs[c]) is not None]
    lacking = [names[c] for c in failing if downs[c] is None]
    return _describe(option_name(kind, "mttr"), kind, given, lacking, f"{DEFAULT_MTTR:g} h")


def _describe(
    option: str, kind: Kind, given: list[float], lacking: list[str], default: str
) -> Notes:
    if not given:
        return assume_default(**{option: f"every {kind}: {default}"}) if lacking else Notes()
    low, high = min(given), max(given)
    text = f"{low:,.10g} h" if low == high else f"{low:,.6g} to {high:,.6g} h"
    if not lacking:
        return assume(**{option: text})
    return assume_default(
        **{option: f"{text}; {counted(len(lacking), kind)} with none: {default}"}
    ) | warn(f"No {option} is given for {listing(lacking)}; the default is: {default}.")
