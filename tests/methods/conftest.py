import numpy as np
import pytest

from fallbook.recording import Recording


@pytest.fixture
def made():
    """A recording from (reading, seconds) pieces, the same at the chest and the waist."""

    def recording(*pieces, rate_hz=10):
        parts = [np.tile(v, (round(s * rate_hz), 1)) for v, s in pieces]
        values = np.vstack(parts).astype(float)
        sensors = {"chest": values, "waist": values}
        return Recording("made", "1", "1", "", rate_hz, sensors, axes_known=True)

    return recording
