"""A file that lets a killed run resume and end with the figures of an unbroken one.

A run samples in one or more passes, its stages. For each, the file holds how many trials are done
and their sums. A trial's random numbers follow from the seed and its own number, so nothing else is
needed to go on. The file also holds a digest of all that shapes the figures, the run's identity, so
that another run cannot take it up by mistake.
"""

import hashlib
import json
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from netavail.model.errors import InputError
from netavail.runtime.files import AnyPath, check_writable, write_whole
from netavail.runtime.tally import Tally

FORMAT_VERSION = 1
SAVE_SECONDS = 2.0


@dataclass(frozen=True)
class Stage:
    """One sampling pass of a run: `tally` sums its first `done` trials."""

    done: int
    tally: Tally


class Checkpoint:
    """The stages of one run, in the order in which the run reaches them."""

    def __init__(self, path: AnyPath, identity: str, seed: int | None, fresh_seed: int) -> None:
        """Open or start the file. One that is damaged, or of another run, is left untouched."""
        self._path = Path(path)
        self._identity = identity
        self.seed = fresh_seed if seed is None else seed
        self.stages: dict[int, Stage] = {}
        self.is_of_first_release = False  # such a run ends with that release's estimators
        check_writable(path)
        if self._path.exists():
            self._load(seed)
        self._next_save = time.monotonic() + SAVE_SECONDS

    def record(self, number: int, stage: Stage) -> None:
        self.stages[number] = stage
        if time.monotonic() >= self._next_save:
            self.save()

    def save(self) -> None:
        started = time.monotonic()
        body = {
            "identity": self._identity,
            "seed": self.seed,
            "estimators": 1 if self.is_of_first_release else 2,
            "stages": {
                str(number): {
                    "done": stage.done,
                    "tally": {name: _pack(values) for name, values in stage.tally.items()},
                }
                for number, stage in self.stages.items()
            },
        }
        document = {"netavail_checkpoint": FORMAT_VERSION, "sha256": _digest(body), "run": body}
        write_whole(self._path, json.dumps(document) + "\n")
        now = time.monotonic()
        self._next_save = now + max(SAVE_SECONDS, 20 * (now - started))

    def _load(self, seed: int | None) -> None:
        way_out = "Name another checkpoint file, or delete this one to start again."
        try:
            document = json.loads(self._path.read_bytes())
            version, body = document["netavail_checkpoint"], document["run"]
            is_whole = document["sha256"] == _digest(body)
        except (OSError, ValueError, KeyError, TypeError, RecursionError):
            version, is_whole = FORMAT_VERSION, False
        if version != FORMAT_VERSION:
            raise InputError(f"{self._path} is a checkpoint of a newer netavail. {way_out}")
        if not is_whole:
            raise InputError(f"{self._path} is damaged, or is not a checkpoint. {way_out}")
        if body["identity"] != self._identity:
            raise InputError(
                f"{self._path} is a checkpoint of another scenario or other options. {way_out}"
            )
        if seed not in (None, body["seed"]):
            raise InputError(f"{self._path} is a checkpoint with seed {body['seed']}. {way_out}")
        self.seed = body["seed"]
        self.is_of_first_release = body.get("estimators", 1) == 1
        for number, stage in body["stages"].items():
            tally = {name: _unpack(packed) for name, packed in stage["tally"].items()}
            self.stages[int(number)] = Stage(stage["done"], tally)


def _pack(values: Any) -> dict[str, Any]:
    return {"type": values.dtype.name, "shape": values.shape, "values": values.ravel().tolist()}


def _unpack(packed: dict[str, Any]) -> Any:
    return np.array(packed["values"], dtype=packed["type"]).reshape(packed["shape"])


def _digest(body: Any) -> str:
    return hashlib.sha256(json.dumps(body, sort_keys=True).encode()).hexdigest()
