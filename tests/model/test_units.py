import numpy as np
import pytest

from netavail import InputError
from netavail.model import units


@pytest.mark.parametrize(
    ("read", "given", "expected"),
    [
        (units.probability, "95%", 0.95),
        (units.probability, "99.9 %", 0.999),
        (units.probability, np.float32(0.95), 0.95),
        (units.probability, 0, 0),
        (units.hours, "30d", 720),
        (units.hours, "2y", 17520),
        (units.hours, "90min", 1.5),
        (units.hours, 12, 12),
        (units.delay, "20ms", 0.02),
        (units.bits, "1500B", 12000),
        (units.memory, "500MB", 5e8),
        (units.memory, 4, 4e9),
        (units.whole, "1e6", 10**6),
        (units.rate, "10 Gbit/s", (10, "Gbps")),
        (units.rate, "2MB/s", (2, "MBps")),
        (units.rate, "5kpps", (5, "kpps")),
    ],
)
def test_values_as_people_write_them(read, given, expected):
    assert read(given, "x") == expected


@pytest.mark.parametrize(
    ("read", "given"),
    [
        *[(units.probability, bad) for bad in (1.5, 95, -1, float("nan"), "nan", "150%", True, "")],
        (units.hours, "5m"),  # minutes or months
        (units.hours, 0),
        (units.positive, "1e9999"),
        (units.rate, "10 furlongs"),
        (units.rate, -1),
        (units.whole, 1.5),
        (units.share, "100%"),
    ],
)
def test_bad_values_name_their_place(read, given):
    with pytest.raises(InputError, match=r"^the place is .*; it must be"):
        read(given, "the place")


def test_the_complement_keeps_its_digits():
    assert units.complement(0.999999) == 1e-6
