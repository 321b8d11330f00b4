import numpy as np
import pytest


@pytest.fixture(scope="session")
def walk():
    """Times and accelerations at 50 Hz: walking, with a fall and 12 s of lying at each time."""

    def make(duration_s, *falls_s, down=(-1, 0, 0)):
        time_s = np.arange(duration_s * 50) / 50
        tilt, length_g = np.zeros(len(time_s)), np.ones(len(time_s))
        for at_s in falls_s:
            tilt += np.interp(time_s - at_s, [-0.7, 0, 12, 14], [0, np.pi / 2, np.pi / 2, 0])
            length_g += np.interp(time_s - at_s, [-0.7, -0.1, 0, 0.1], [0, -0.7, 4, 0])
        length_g += (tilt == 0) * 0.25 * np.sin(2 * np.pi * 1.8 * time_s)
        gravity = np.outer(np.sin(tilt), down) + np.outer(np.cos(tilt), [0, 0, 1])
        noise = np.random.default_rng(0).normal(0, 0.01, gravity.shape)
        return time_s, length_g[:, None] * gravity + noise

    return make


@pytest.fixture
def save(tmp_path):
    def write(time_s, values, name="walk.csv"):
        rows = np.column_stack([time_s, values])
        np.savetxt(tmp_path / name, rows, "%.4f", ",", header="time,x,y,z", comments="")
        return tmp_path / name

    return write
