"""Working memory that threads must not share."""

import threading
from collections.abc import Callable
from typing import Any, Generic, TypeVar

_Value = TypeVar("_Value")


class PerThread(Generic[_Value]):
    """Each thread's own `make(*arguments)`, made when first asked for. A pickled one is empty."""

    def __init__(self, make: Callable[..., _Value], *arguments: object) -> None:
        self._make, self._arguments = make, arguments
        self._local = threading.local()

    def __reduce__(self) -> tuple[Any, ...]:
        return PerThread, (self._make, *self._arguments)

    def get(self) -> _Value:
        try:
            value: _Value = self._local.value
        except AttributeError:
            value = self._local.value = self._make(*self._arguments)
        return value
