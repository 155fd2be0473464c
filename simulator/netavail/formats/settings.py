"""What our own files say of a network as a whole, in whichever format they are written."""

from collections.abc import Mapping

from netavail.formats import values
from netavail.formats.draft import Draft
from netavail.model import units
from netavail.model.errors import InputError

VERSION = 2  # adds bundles, sites, classes, tunnels and availability
SETTINGS = ("netavail_format", "duplex", "geographic", "capacity_unit", "traffic_unit")


def apply_settings(given: Mapping[str, object], draft: Draft) -> None:
    """Take those of `SETTINGS` that are given. Refuses a file from a later release."""
    version = units.whole(given.get("netavail_format", 1), f"{draft.name}: netavail_format", 1)
    if version > VERSION:
        raise InputError(
            f"{draft.name}: netavail_format is {version}, and this release reads up to {VERSION}. "
            "Upgrade netavail."
        )
    draft.is_native = "netavail_format" in given
    for key in SETTINGS[1:]:
        if given.get(key) is not None:
            place = f"{draft.name}: {key}"
            read = units.rate_unit if key.endswith("_unit") else values.truth
            setattr(draft, key, read(str(given[key]), place))
