import os
from pathlib import Path

import pytest

import expressc

ROOT = Path(__file__).parents[2]


def pytest_addoption(parser):
    parser.addoption("--data", type=Path, help="the folder of test data; see docs/testing.md")
    parser.addoption("--every-instance", action="store_true", help="compare all, not a sample")


def pytest_configure(config):
    if data := config.getoption("data"):
        os.environ["EXPRESS_SCHEMA_DIR"] = str(data.resolve() / "schemas")


@pytest.fixture(scope="session")
def data(request):
    return request.config.getoption("data") or pytest.skip("it needs --data")


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture
def room():
    return expressc.open(ROOT / "examples/pump-room.ifc")


@pytest.fixture
def plant():
    return expressc.open(ROOT / "examples/plant.stp", schema=ROOT / "schemas/example.exp")


@pytest.fixture
def rules():
    rule = "RULE no_fans FOR (IfcFan); WHERE none: SIZEOF(IfcFan) = 0; END_RULE;"
    return f"SCHEMA office; REFERENCE FROM IFC4X3; {rule} END_SCHEMA;"
