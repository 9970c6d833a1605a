import numpy as np
import pytest

from pmcore.plant.database import Database
from pmcore.plant.desk import Desk
from pmcore.study.stored_file import StoredFile


@pytest.fixture
def database(tmp_path):
    return Database(tmp_path / "data")


@pytest.fixture
def desk(database):
    return Desk(database, [])


@pytest.fixture
def lives():
    """A simulated table of one part's failure times. A larger `count` adds rows to the same ones."""

    def file(name="seal.csv", seed=1, count=20, unit="hours", scale=1000):
        times = scale * np.random.default_rng(seed).weibull(3, count)
        rows = [f"Life ({unit}),Status", *(f"{time:.1f},Failed" for time in times)]
        return StoredFile(name=name, content="\n".join(rows).encode())

    return file
