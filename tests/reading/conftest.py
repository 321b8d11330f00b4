import numpy as np
import pytest

from fallbook import screening


class Trial:
    """Twenty seconds at 50 Hz: walking, a fall at 10 s, and lying. Also what other sensors read."""

    def __init__(self, folder):
        self.folder = folder
        self.time_s = time_s = np.arange(1000) / 50
        self.noise = np.random.default_rng(0).normal(0, 0.01, (1000, 3))
        tilt = np.interp(time_s, [9.3, 10], [0, np.pi / 2])
        self.gravity = np.column_stack([np.sin(tilt), 0 * tilt, np.cos(tilt)])
        steps_g = 1 + 0.2 * np.sin(2 * np.pi * 1.8 * time_s)
        length_g = np.where(time_s < 9, steps_g, 1)
        length_g += np.interp(time_s, [9.3, 9.9, 10, 10.1], [0, -0.7, 2.7, 0])
        self.fall = length_g[:, None] * self.gravity + self.noise
        self.walk = np.outer(steps_g, [0, 1, 0]) + self.noise[::-1]
        self.spin = np.outer(np.gradient(tilt, time_s), [0, 1, 0]) + self.noise[:, ::-1]
        self.field = self.gravity * 0.8 + [0, 0.6, 0] + 0.3 * self.noise[:, ::-1]

    def lines(self, *columns):
        """One line for each row. A column may be a matrix, a list of cells, or a single cell."""
        count = max(len(column) for column in columns if not isinstance(column, str | int))
        cells = []
        for column in map(np.asarray, columns):
            for one in column.T if column.ndim == 2 else [np.broadcast_to(column, count)]:
                write = "{:.4f}".format if one.dtype.kind == "f" else str
                cells.append(map(write, one.tolist()))
        return [",".join(row) for row in zip(*cells, strict=True)]

    def save(self, header, lines, name="recording.csv"):
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_text("\n".join([header, *lines]).lstrip("\n") + "\n", encoding="utf-8")
        return path

    def check(self, path, **options):
        """Assert that the fall is found in a file, whole and on time, and give the result."""
        found = screening.detect(path, method="peak-tilt", **options)
        assert [fall.time_s for fall in found.falls] == pytest.approx([10], abs=0.05)
        assert found.falls[0].impact_g == pytest.approx(3.7, abs=0.1)
        assert found.duration_s == pytest.approx(20, abs=0.05)
        assert not found.unjudged
        return found


@pytest.fixture
def trial(tmp_path):
    return Trial(tmp_path)


@pytest.fixture
def small_blocks(monkeypatch):
    """Read a short file as a long one is read: in many blocks, of which the first decides."""
    monkeypatch.setattr("fallbook.reading.sources.BLOCK_BYTES", 2**12)
    monkeypatch.setattr("fallbook.reading.sensors.HEAD_ROWS", 200)
