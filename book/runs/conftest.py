"""Make `pytest --nbval` ignore warnings, and skip the runs whose data is not here."""

from pathlib import Path

import pytest

from fallbook.contents.book import Book


def pytest_collectstart(collector):
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("stderr",)


def pytest_collection_modifyitems(items):
    book = Book(Path(__file__).resolve().parents[2])
    obstacles = {book.recorded(run): run.obstacle() for run in book.runs()}
    for item in items:
        if obstacle := obstacles.get(item.path.resolve()):
            item.add_marker(pytest.mark.skip(reason=obstacle))
