import pytest


@pytest.fixture(autouse=True)
def nothing_is_logged(caplog):
    """The engine survives its own faults and logs them, so a test would otherwise miss them."""
    yield
    faults = [record for record in caplog.get_records("call") if record.name.startswith("sinrlab")]
    assert not faults, [caplog.handler.format(record) for record in faults]
