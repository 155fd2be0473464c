"""Bundles (LAGs): links with the same ends and the same label, which are one next hop."""

from collections.abc import Sequence

from netavail.model.elements import Link, by_direction
from netavail.model.errors import InputError, counted, listing


def find_bundles(links: Sequence[Link]) -> dict[str, tuple[int, ...]]:
    """The members of each bundle, under a name such as `ams/lon/ae1`. One of one is just a link."""
    found: dict[tuple[str, ...], list[int]] = {}
    for position, link in enumerate(links):
        if link.bundle is not None:
            found.setdefault((*sorted((link.source, link.target)), link.bundle), []).append(
                position
            )
        elif (link.min_links or 1) > 1:
            raise InputError(
                f"The link {link.source}-{link.target} has min_links {link.min_links}, but it is "
                "in no bundle. Give it and its fellows the same `bundle`."
            )
    for key, members in found.items():
        _check_members("/".join(key), [links[position] for position in members])
    return {"/".join(key): tuple(members) for key, members in found.items() if len(members) > 1}


def _check_members(name: str, members: list[Link]) -> None:
    def weights(link: Link) -> tuple[float, ...]:
        both = tuple(weight or 1.0 for weight in by_direction(link, "weight"))
        return both if link.source == members[0].source else both[::-1]

    if len(found := dict.fromkeys(map(weights, members))) > 1:
        shown = ("/".join(f"{weight:g}" for weight in dict.fromkeys(both)) for both in found)
        raise InputError(
            f"The members of the bundle {name} differ in weight ({listing(shown)}). A bundle is "
            "one next hop, so give them all one weight, or put them in separate bundles."
        )
    least = sorted({link.min_links for link in members if link.min_links})
    if len(least) > 1:
        raise InputError(f"The members of the bundle {name} differ in min_links: {listing(least)}.")
    if least and least[0] > len(members):
        raise InputError(
            f"The bundle {name} has min_links {least[0]} and {counted(len(members), 'member')}, so "
            "it could never be up."
        )
