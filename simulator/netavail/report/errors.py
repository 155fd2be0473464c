"""The one refusal of the renderers."""

from netavail.model.errors import InputError


class NothingToDraw(InputError):
    """The result lacks what a figure needs.

    It is raised before anything is drawn. A report leaves that figure out, and `plot` with no
    kind tries the next.
    """
