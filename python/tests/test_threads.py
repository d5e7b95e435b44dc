"""Several threads on one model."""

import os
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import expressc

ROUNDS = 300


@pytest.fixture(autouse=True)
def frequent_switches():
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(usual)


def test_no_edit_is_lost_while_others_read_and_validate(room):
    def edit(name):
        for number in range(ROUNDS):
            room.remove(room.createIfcMaterial("passing"))
            room.createIfcMaterial("").Name = f"{name} {number}"

    def read():
        for _ in range(ROUNDS // 10):
            assert "IfcPump.CorrectPredefinedType" in [it.rule for it in room.validate().findings]
            assert len(expressc.file.from_string(room.to_string()).by_type("IfcPump")) == 2
            for it in room.by_type("IfcMaterial"):
                try:
                    assert it.get_info()["type"] == "IfcMaterial"
                except expressc.NotFoundError:
                    assert it not in room

    with ThreadPoolExecutor(4) as pool:
        for done in [
            pool.submit(edit, "a"),
            pool.submit(edit, "b"),
            pool.submit(read),
            pool.submit(read),
        ]:
            done.result()
    names = sorted(it.Name for it in room.by_type("IfcMaterial"))
    assert names == sorted(f"{name} {number}" for name in "ab" for number in range(ROUNDS))


@pytest.mark.skipif(sys.platform == "win32", reason="it needs a named pipe")
def test_other_threads_run_during_a_long_call(room, rules, tmp_path):
    """Each call waits for a pipe that only Python code on another thread can fill."""

    def through_pipe(name, text, call):
        pipe = tmp_path / name
        os.mkfifo(pipe)
        threading.Timer(0.05, pipe.write_text, [text]).start()
        return call(pipe)

    assert len(through_pipe("model.ifc", room.to_string(), expressc.open)) == len(room)
    report = through_pipe("rules.exp", rules, lambda pipe: room.validate(rules=pipe))
    assert "no_fans.none" in [it.rule for it in report.findings]
