"""Each component's chance of surviving one step, or of being up in one draw."""

import math
from dataclasses import dataclass, field

import numpy as np

from netavail.model import units
from netavail.model.arrays import Floats, Ints
from netavail.model.components import KINDS, Components, Kind, Setting, option_name
from netavail.model.errors import counted, listing
from netavail.model.notes import Notes, assume, assume_default, warn
from netavail.model.repairs import RepairOptions, long_run_shares

DEFAULT_LINK_RELIABILITY = 0.95


@dataclass(frozen=True, eq=False)
class Chances:
    """`up` and `down` add to 1 for each component. Use `down` itself: 1 − up loses its digits.

    `description` is `notes` without the warnings that are only for a measure that uses these.
    """

    up: Floats
    down: Floats
    notes: Notes
    description: Notes = field(default_factory=Notes)

    @property
    def failing(self) -> Ints:
        """The components that can fail."""
        return np.flatnonzero(self.down > 0)


def resolve_chances(
    options: RepairOptions, powers: Setting | None, *, steady_state: bool = False
) -> Chances:
    """Take each reliability from the options, or else the file, or else the default.

    With `steady_state`, the long-run share of time up takes the default's place. Each link's
    reliability is then raised to its entry in `powers`.
    """
    components = options.components
    up = [1.0] * len(components)
    notes, unused = components.bundle_notes, Notes()
    for kind in KINDS:
        values = components.values(
            "reliability", kind, options.reliability[kind], units.probability
        )
        lacking = _lacking(components, values)
        if steady_state and lacking:
            shares, said = long_run_shares(options, kind)
            values |= {c: shares.get(c, 1.0) for c in lacking if c in shares or c in values}
            notes |= said | assume(
                steady_state="with no reliability, mttf / (mttf + mttr) is taken"
            )
        elif lacking:
            unused |= _unused_means(options, kind, lacking, is_all=len(lacking) >= len(values))
        default = DEFAULT_LINK_RELIABILITY if kind == "link" else 1.0
        for component, value in values.items():
            up[component] = default if value is None else value
        if values:
            notes |= _describe(components, kind, values)
    if powers is not None:
        given = components.spread(powers, "link", units.non_negative, "reliability_powers")
        exponents = [1.0 if exponent is None else exponent for exponent in given]
        for link, exponent in enumerate(exponents):
            up[link] **= exponent
        for bundle, members in components.bundles.items():
            up[bundle] **= max(exponents[member] for member in members)
        shown = listing((f"{exponent:g}" for exponent in exponents), 20)
        notes |= assume(reliability_powers=f"link reliabilities are raised to the powers {shown}")
    complements = {chance: units.complement(chance) for chance in set(up)}
    down = np.array([complements[chance] for chance in up])
    return Chances(np.array(up), down, notes | unused, notes)


def _lacking(components: Components, values: dict[int, float | None]) -> list[int]:
    """Those that have no reliability, with the members that leave theirs to such a bundle."""
    lacking = [component for component, value in values.items() if value is None]
    members = (member for c in lacking for member in components.bundles.get(c, ()))
    return lacking + [member for member in members if member not in values]


def _unused_means(options: RepairOptions, kind: Kind, lacking: list[int], *, is_all: bool) -> Notes:
    """Warn where a default stands in for failure data that is there in another form."""
    records = options.components.records
    if timed := sum(records[component].mttf not in (None, math.inf) for component in lacking):
        default = f"the default {DEFAULT_LINK_RELIABILITY}" if kind == "link" else "never failing"
        return warn(
            f"The mttf of {counted(timed, kind)} is not used here: with no reliability, the "
            f"{kind}s are taken as {default}. `steady_state=True` takes mttf / (mttf + mttr)."
        )
    if kind == "group" and is_all:
        return warn(
            "No shared-risk group has a reliability, so none fails; give `group_reliability`."
        )
    return Notes()


def _describe(components: Components, kind: Kind, values: dict[int, float | None]) -> Notes:
    option = option_name(kind, "reliability")
    default = f"{DEFAULT_LINK_RELIABILITY}" if kind == "link" else "1 (never fails)"
    given = [value for value in values.values() if value is not None]
    if not given:
        return assume_default(**{option: f"{default} for every {kind}"})
    low, high = min(given), max(given)
    text = f"{low:.15g}" if low == high else f"{low:.15g} to {high:.15g}"
    if len(given) == len(values):
        return assume(**{option: f"{text} for every {kind}"})
    lacking = [components.names[c] for c, value in values.items() if value is None]
    return assume_default(
        **{option: f"{text}; {default} for {counted(len(lacking), kind)} with none"}
    ) | warn(f"No reliability is given for {listing(lacking)}; the default is {default}.")
