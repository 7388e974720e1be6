import pytest

from ies_sim.planning.seasonal import single


@pytest.fixture
def apart(monkeypatch):
    """Even a small seasonal plan is solved day by day, as a large one is."""
    monkeypatch.setattr(single, "MOST_ROWS", 0)
