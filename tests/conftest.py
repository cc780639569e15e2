import pytest

import duckmbe
from duckmbe.cli.main import main
from duckmbe.search import walker


@pytest.fixture(scope="session")
def _shared():
    with duckmbe.connect() as connection:
        yield connection


@pytest.fixture
def con(request, _shared):
    """An empty database. Tests of the engine alone share an instance, which is much faster."""
    if request.node.get_closest_marker("sql"):
        with duckmbe.connect() as connection:
            yield connection
        return
    with duckmbe.register(_shared.cursor()) as cursor:
        yield cursor.execute("ATTACH ':memory:' AS own; USE own")
    _shared.execute("DETACH own; RESET memory_limit")


@pytest.fixture
def restless(monkeypatch):
    """Pause after every few branches, so that small graphs are resumed and split all the time."""
    monkeypatch.setattr(walker, "FIRST_FUEL", 1)
    monkeypatch.setattr(walker, "SLICE_FUEL", 20_000)
    monkeypatch.setattr(walker, "PAGE_ROWS", 200)


@pytest.fixture
def cli(capsys):
    """Run a command in this process, check its exit status, and give what it printed."""

    def run(*arguments, status=0):
        ended = main([str(argument) for argument in arguments])
        printed = capsys.readouterr()
        assert ended == status, printed.err
        return printed

    return run
