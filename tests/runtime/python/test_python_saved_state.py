"""Saving, serialising and restoring a Python FMU's state."""

import ctypes

import pytest


def test_a_saved_state_repeats_its_run_bit_for_bit_also_in_another_instance(new):
    def rest(room):
        room.time = 4.0
        return [(room.step(1.5)["T"], room["switches"]) for _ in range(10)]

    room, unsaved = (new("Thermostat").start(tau=20).step(1).step(3, T_outside=280) for _ in range(2))
    state = room.getFMUstate()
    expected = rest(unsaved)
    assert expected[-1][1] >= 2
    assert rest(room) == expected
    room.setFMUstate(state)
    assert rest(room) == expected
    other = new("Thermostat")
    received = other.deSerializeFMUstate(room.serializeFMUstate(state))
    assert other["tau"] == 10
    other.setFMUstate(received)
    assert rest(other) == expected
    room.freeFMUstate(state)
    assert not state


def test_a_saved_state_recovers_from_an_error(new):
    tank = new("Tank").start().step(1)
    state = tank.getFMUstate()
    assert tank.errors(lambda: tank.step(100, Q_flow=1e6))
    tank.setFMUstate(state)
    assert tank.step(100)["T"] == pytest.approx(310)


def test_damaged_or_foreign_bytes_are_refused(new):
    tank, bucket = new("Tank").start().step(1), new("Bucket").start()
    state = tank.getFMUstate()
    good = tank.serializeFMUstate(state)
    flipped = [good[:i] + bytes([good[i] ^ 1]) + good[i + 1 :] for i in range(0, len(good), 7)]
    for bad in (*flipped, good[:-1], good + b"\0", b"", bucket.serializeFMUstate(bucket.getFMUstate())):
        assert "damaged" in tank.errors(lambda b=bad: tank.deSerializeFMUstate(b))[0]
    short = ctypes.create_string_buffer(10)
    assert "has 10 bytes" in tank.errors(lambda: tank.fmi2SerializeFMUstate(tank.component, state, short, 10))[0]
    assert tank.step(1)["T"] == pytest.approx(310)
