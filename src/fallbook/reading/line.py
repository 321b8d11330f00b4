"""Take the start of a file through steps 1 to 8, which decide how all of it is read."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fallbook.ground.errors import FallbookError
from fallbook.reading.cells import Block, Table
from fallbook.reading.clock import read_clock
from fallbook.reading.columns import find_candidates
from fallbook.reading.opening import open_file
from fallbook.reading.options import Options
from fallbook.reading.scale import find_scale
from fallbook.reading.sensors import find_sensors, heads
from fallbook.reading.sources import NoTableError, Source
from fallbook.reading.table import find_tables
from fallbook.reading.verdict import Reading, Verdict, decide


def how_to_read(path: Path | Source, options: Options) -> tuple[Table, Verdict]:
    """Decide from the start of a file, or of a live source, how all of it is to be read."""
    found: dict[Table, list[Reading]] = {}
    failures: list[str] = []
    for source in [path] if isinstance(path, Source) else open_file(path):
        with _noting(failures):
            for table in find_tables(source):
                with _noting(failures):
                    found[table] = _settled_readings(table, options)
    if not found:
        about_flag = [failure for failure in failures if "--columns" in failure]
        if about_flag or len(set(failures)) == 1:
            raise NoTableError((about_flag or failures)[0])
        raise FallbookError("Nothing in it is a table of readings. Export the recording as CSV.")
    verdict = decide([own for readings in found.values() for own in readings], options.placement)
    return verdict.reading.table if verdict.reading else next(iter(found)), verdict


def _readings(table: Table, head: Block, options: Options) -> Iterator[Reading]:
    """Steps 3 to 7: every way to read some rows."""
    named = options.columns_in(table)
    for sensor in find_sensors(table, head, options.marks_in(table), named):
        for candidate in find_candidates(sensor, named):
            clock = read_clock(candidate, named, options)
            scale = find_scale(candidate, clock.rate_hz, options)
            yield Reading(**vars(candidate), clock=clock, scale=scale)


def _settled_readings(table: Table, options: Options) -> list[Reading]:
    """A sensor may read nothing, or lie still, for its first hours. Then later rows decide."""
    first: list[Reading] = []
    for head in heads(table, options.marks_in(table)):
        readings = list(_readings(table, head, options))
        best = decide(readings, options.placement).reading
        is_settled = not best.scale.wants_more if best else not first
        if is_settled:
            return readings
        first = first or readings
    return first


@contextmanager
def _noting(failures: list[str]) -> Iterator[None]:
    try:
        yield
    except NoTableError as failure:
        failures.append(str(failure))
