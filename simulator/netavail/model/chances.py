"""Each component's chance of surviving one step, or of being up in one draw."""

from dataclasses import dataclass

import numpy as np

from netavail.model import units
from netavail.model.arrays import Floats, Ints
from netavail.model.components import KINDS, Components, Kind, Setting, option_name
from netavail.model.errors import counted, listing
from netavail.model.notes import Notes, assume, assume_default, warn

DEFAULT_LINK_RELIABILITY = 0.95


@dataclass(frozen=True, eq=False)
class Chances:
    """`up` and `down` add to 1 for each component. Use `down` itself: 1 − up loses its digits."""

    up: Floats
    down: Floats
    notes: Notes

    @property
    def failing(self) -> Ints:
        """The components that can fail."""
        return np.flatnonzero(self.down > 0)


def resolve_chances(
    components: Components, settings: dict[Kind, Setting | None], powers: Setting | None
) -> Chances:
    """Take each reliability from the options, or else the file, or else the default.

    Each link's reliability is then raised to its entry in `powers`.
    """
    up = [1.0] * len(components)
    notes = components.bundle_notes
    for kind in KINDS:
        values = components.values("reliability", kind, settings[kind], units.probability)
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
    return Chances(np.array(up), np.array([complements[chance] for chance in up]), notes)


def _describe(components: Components, kind: Kind, values: dict[int, float | None]) -> Notes:
    option = option_name(kind, "reliability")
    default = f"{DEFAULT_LINK_RELIABILITY}" if kind == "link" else "1 (never fails)"
    given = [value for value in values.values() if value is not None]
    if not given:
        idle = "No shared-risk group has a reliability, so none fails; give `group_reliability`."
        return assume_default(**{option: f"{default} for every {kind}"}) | warn(
            *[idle] * (kind == "group")
        )
    low, high = min(given), max(given)
    text = f"{low:.15g}" if low == high else f"{low:.15g} to {high:.15g}"
    if len(given) == len(values):
        return assume(**{option: f"{text} for every {kind}"})
    lacking = [components.names[c] for c, value in values.items() if value is None]
    return assume_default(
        **{option: f"{text}; {default} for {counted(len(lacking), kind)} with none"}
    ) | warn(f"No reliability is given for {listing(lacking)}; the default is {default}.")
