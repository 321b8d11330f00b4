"""Turn JSON and JSON Lines into tables, one for each series of readings in them."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from fallbook.ground.errors import FallbookError
from fallbook.reading import sources
from fallbook.reading.cells import Table
from fallbook.reading.evidence import vocabulary
from fallbook.reading.formats import text
from fallbook.reading.formats.records import Record, Series
from fallbook.reading.sources import NoTableError, Source

MAX_VALUE_BYTES = 64 * 2**20
"""The largest single object. One object is read whole, and a list of objects is not."""

_SHORT_LIST = 16
_NESTED = (dict, list)
_BETWEEN_VALUES = re.compile(r"(?:[\s,\]]|\[(?=\s*[\[{]))*")
_NAME_LISTS = ("sensors", "columns", "fields", "header", "headers", "names", "channels", "labels")


def is_json(start: str) -> bool:
    """Whether a text that starts so is meant as JSON."""
    return bool(re.match(r'\s*(\{\s*["}]|\[\s*([\[{"\]]|-?[\d.eE+-]+\s*,))', start))


def is_preamble(start: str) -> bool:
    """Whether the JSON at the start of a text is followed by lines that are not JSON."""
    return not any(mark in line for line in start.splitlines()[-6:-1] for mark in "[]{}")


def tables(source: Source, encoding: str) -> list[Table]:
    """The series in a JSON text that have at least three columns."""
    notes: set[str] = set()
    found: dict[str, Series] = defaultdict(Series)
    try:
        for path, row in _records(text.as_utf8(source.blocks(), encoding), notes):
            found[path].add(row)
            if len(found) > sources.MAX_MEMBERS:
                raise NoTableError(
                    f"Its JSON holds more than the limit of {sources.MAX_MEMBERS} series. "
                    "Export the acceleration alone."
                )
    except RecursionError:
        raise NoTableError("Its JSON is nested too deeply. Export it as CSV.") from None
    usable, by_line = [], _has_a_value_a_line(source, encoding)
    for path, series in found.items():
        # A few very long rows are whole signals, each in a list with no name.
        width = len(series.columns)
        if width >= 3 and series.count > (_SHORT_LIST if width > 50 else 1):
            name = source.name if vocabulary.kind_in_title(path) == "unknown" else path
            own = replace(source, name=name, part=f"{source.part}/{path}".strip("/"), format="JSON")
            rate_hz = _stated_rate_hz(series.first)
            table = series.table(own, encoding=encoding, rate_hz=rate_hz, notes=notes)
            follow = series.following(partial(_records_in, series=path)) if by_line else None
            usable.append(replace(table, follow=follow))
    if not usable:
        raise NoTableError(
            "Its JSON holds no records with x, y and z, and no lists with those names. "
            "Export the acceleration as CSV."
        )
    return usable


def _records(blocks: Iterator[bytes], notes: set[str]) -> Iterator[tuple[str, Record]]:
    """Each row in a text, after the path of its series."""
    for value in _values(blocks, notes):
        for path, row in _rows(value, "", {}):
            yield f"{path} {_sensor_in(row)}".strip(), row


def _records_in(line: str, series: str | None = None) -> list[Record]:
    """The rows in one line of JSON Lines, of one series or of all. A broken line has none."""
    try:
        records = _records(iter([line.encode()]), set())
        return [row for path, row in records if series in (None, path)]
    except (NoTableError, RecursionError):
        return []


def _has_a_value_a_line(source: Source, encoding: str) -> bool:
    lines = next(source.blocks())[: 2**16].decode(encoding, "replace").splitlines()[:20]
    return sum(bool(_records_in(line)) for line in lines) > max(len(lines) / 2, 1)


def _values(blocks: Iterator[bytes], notes: set[str]) -> Iterator[Any]:
    """Each value on a line of its own, or in the outermost list. Broken lines are passed over."""
    decode = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=str).raw_decode
    held, at, is_last = "", 0, False
    good = broken = 0
    while True:
        at = _BETWEEN_VALUES.match(held, at).end()  # type: ignore[union-attr]
        try:
            value, end = decode(held, at)
        except json.JSONDecodeError as error:
            line_end = held.find("\n", error.pos)
            if is_last and at == len(held):
                break
            if line_end < 0 and not is_last:
                more = _at_least(blocks, len(held) - at)
                held, at, is_last = held[at:] + more, 0, not more
                continue
            broken += 1
            if not good or broken > good + 20:
                raise NoTableError(
                    f"Its JSON is cut short or damaged ({error.msg.lower()}). Export it again."
                ) from error
            at = held.find("\n", at) + 1 or len(held)
            continue
        at = end
        if isinstance(value, _NESTED):
            good += 1
            yield value
        elif (broken := broken + 1) > good + 20:
            raise NoTableError("Its JSON is mixed with other text. Export it as CSV.")
    if broken:
        notes.add("Some of its JSON is cut short or damaged, and those records were skipped.")


def _at_least(blocks: Iterator[bytes], held: int) -> str:
    """As much again as is held, so that a long value is not parsed once for every block."""
    if held > MAX_VALUE_BYTES:
        raise FallbookError(
            f"One JSON object in it is past the limit of {MAX_VALUE_BYTES >> 20} MB. "
            "Save it as JSON Lines, as a plain list of records, or as CSV."
        )
    more = b""
    for block in blocks:
        more += block
        if len(more) > min(held, MAX_VALUE_BYTES - held):
            break
    return more.decode()


def _rows(value: Any, path: str, context: Record) -> Iterator[tuple[str, Record]]:
    """Every row under a value, with the plain facts of the objects around it as further cells."""
    if isinstance(value, list):
        if _is_flat(value):
            yield path, {f"#{place}": cell for place, cell in enumerate(value)} | context
            return
        for item in value:
            yield from _rows(item, path, context)
    elif isinstance(value, dict) and _is_numbered(value):
        yield from _rows(list(value.values()), path, context)
    elif isinstance(value, dict):
        cells: Record = {}
        lists: dict[str, list] = {}
        _flatten(value, "", cells, lists)
        cells = context | cells
        if not lists:
            yield path, cells
            return
        names = _column_names(lists)
        _split_vectors(lists)
        columns = {name: items for name, items in lists.items() if _is_flat(items)}
        yield from _side_by_side(columns, path, cells)
        for name in [name for name in lists if name not in columns]:
            for own_path, row in _rows(lists[name], f"{path} {name}".strip(), cells):
                yield own_path, {names.get(key, key): cell for key, cell in row.items()}


def _flatten(record: dict, prefix: str, cells: Record, lists: dict[str, list]) -> None:
    """Sort what an object holds into single cells and lists, under names such as ``acc.x``."""
    for key, value in record.items():
        name = prefix + key
        if not isinstance(value, _NESTED):
            cells[name] = value
        elif isinstance(value, dict) and _is_numbered(value):
            lists[name] = list(value.values())
        elif isinstance(value, dict):
            _flatten(value, f"{name}.", cells, lists)
        elif _is_vector(key, value):
            parts = "xyz" if len(value) == 3 else range(len(value))
            cells.update({f"{name}.{part}": cell for part, cell in zip(parts, value, strict=True)})
        elif value:
            lists[name] = value


def _is_flat(items: list) -> bool:
    return not items or not isinstance(items[0], _NESTED)


def _is_vector(key: str, items: list) -> bool:
    """A short list is the parts of one reading, unless its name is that of one axis or a clock."""
    if not (0 < len(items) <= _SHORT_LIST and _is_flat(items)) or key.lower() in _NAME_LISTS:
        return False
    return not re.search(r"(^|[^A-Za-z]|^a|^acc)[xyz]$|[XYZ]$|^t$|^time", key)


def _is_numbered(record: dict) -> bool:
    """pandas and Firebase save a list as an object, with a number or an id as each item's key."""
    if len(record) <= _SHORT_LIST:
        return False
    return all(key[:1].isdigit() or key.startswith("-") for key in record)


def _column_names(lists: dict[str, list]) -> dict[str, str]:
    """Take out a list that names the cells of the rows beside it, as Edge Impulse writes one."""
    for key, items in lists.items():
        if key.rpartition(".")[2].lower() not in _NAME_LISTS or len(lists) < 2:
            continue
        if all(isinstance(item, dict) and "name" in item and len(item) < 4 for item in items):
            units = [item.get("units") or item.get("unit") for item in items]
            pairs = zip(items, units, strict=True)
            items = [f"{item['name']} ({unit})" if unit else item["name"] for item, unit in pairs]
        if all(isinstance(item, str) for item in items) and len(set(items)) == len(items):
            del lists[key]
            return {f"#{place}": name for place, name in enumerate(items)}
    return {}


def _split_vectors(lists: dict[str, list]) -> None:
    """A list of [x, y, z] beside a list of as many times becomes three columns."""
    lengths = {len(items) for items in lists.values() if _is_flat(items)}
    for name, items in list(lists.items()):
        if len(items) in lengths and all(isinstance(i, list) and len(i) == 3 for i in items):
            del lists[name]
            lists |= {f"{name}.{a}": [item[i] for item in items] for i, a in enumerate("xyz")}


def _side_by_side(
    columns: dict[str, list], path: str, context: Record
) -> Iterator[tuple[str, Record]]:
    """Lists of the same length are the columns of one table."""
    by_length = defaultdict(list)
    for name, items in columns.items():
        by_length[len(items)].append(name)
    for names in by_length.values():
        own_path = path if len(by_length) == 1 else f"{path} {names[-1]}".strip()
        for cells in zip(*(columns[name] for name in names), strict=True):
            yield own_path, dict(zip(names, cells, strict=True)) | context


def _sensor_in(row: Record) -> str:
    """The kind of sensor that a record says it comes from, so that each kind gets a table."""
    for key in ("sensor", "name", "type", "sensorName", "sensor_name", "sensorType", "sensor_type"):
        if isinstance(name := row.get(key), str) and vocabulary.kind(name) != "unknown":
            return name
    return ""


def _stated_rate_hz(row: Record) -> float | None:
    for key, cell in row.items():
        if not re.fullmatch(r"\d*\.?\d+", str(cell)) or not float(cell):
            continue
        name = vocabulary.plain(key.rpartition(".")[2])
        if re.fullmatch(r"(sampl\w* )?(interval|period) ms", name):
            return 1000 / float(cell)
        if re.fullmatch(r"(sampl\w* ?)?(rate|freq(uency)?)( hz)?|fs|hz|odr", name):
            return float(cell)
    return None
