"""A `record` behaves as the frozen dataclass that it stands for."""

import pickle
from dataclasses import FrozenInstanceError, replace

import pytest

from registry import InputError, Position
from tests.builders import position


def test_a_record_is_frozen_and_of_its_own_class():
    made = position()
    assert type(made) is Position
    with pytest.raises(FrozenInstanceError):
        made.latitude = 0
    assert pickle.loads(pickle.dumps(made)) == replace(made) == made


def test_defaults_checks_and_keywords():
    assert position().printed == {} and position().printed is not position().printed
    with pytest.raises(InputError, match="not on the earth"):
        position(latitude=91)
    with pytest.raises(TypeError, match="datum"):
        Position(latitude=1, longitude=1)


def test_a_users_subclass_keeps_its_class():
    class Own(Position):
        pass

    made = Own(datum="NAD83", latitude=1, longitude=2)
    assert (type(made), made.printed, made.geographic()) == (Own, {}, (1, 2))
