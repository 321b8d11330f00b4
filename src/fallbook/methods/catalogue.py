"""The detectors that are ready to run on one accelerometer, by name. Quick to import."""

from typing import TYPE_CHECKING

from fallbook.errors import unknown

if TYPE_CHECKING:
    from fallbook.methods.detector import Detector

DETECTORS = {
    "ours": "our trained detector, for a trunk sensor worn any way up",
    "peak-tilt": "a peak above 2.5 g, and a tilt of more than 45 degrees",
    "swing": "a dip and then a peak at 6 Hz (Gjoreski et al. 2011)",
    "threshold": "a dip and then a peak at 10 Hz (Luštrek et al. 2011)",
    "orientation": "the same, and then not upright for 10 s (Luštrek et al. 2011)",
    "drop": "a drop below 0.26 g (Suriani et al.)",
    "threshold-peak": "three samples above 15 m/s² (Zhang and Chen)",
}


def detector(name: str, placement: str = "waist") -> "Detector":
    """A detector with its published settings. Only the one asked for is imported."""
    if name == "ours":
        from fallbook.methods.jolt_model import JoltModel

        return JoltModel(placement=placement)
    if name == "peak-tilt":
        from fallbook.methods.peak_tilt import PeakAndTilt

        return PeakAndTilt(placement=placement)
    if name == "drop":
        from fallbook.methods.drop import Drop

        return Drop(placement=placement)
    if name == "threshold-peak":
        from fallbook.methods.threshold_peak import ThresholdPeak

        return ThresholdPeak(placement=placement)
    from fallbook.methods.swing import DipThenPeak, SwingThenTilt, slow_swing

    if name == "swing":
        return slow_swing(placement)
    if name == "threshold":
        return DipThenPeak(placement=placement)
    if name == "orientation":
        return SwingThenTilt(DipThenPeak(placement=placement))
    raise unknown("method", name, DETECTORS)
