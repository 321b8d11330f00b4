"""Run a detector on one block of a stream. Files and live sources both come through here."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fallbook.features.calibration import CALIBRATION_S
from fallbook.features.jolt_window import MIN_PEAK_G
from fallbook.features.mounting import Mounting
from fallbook.features.signal import unit
from fallbook.ground.errors import FallbookError
from fallbook.methods.detector import Alarm, Detector
from fallbook.methods.ours.network.detector import JoltNetwork
from fallbook.reading import timeline
from fallbook.reading.health import MIN_RATE_HZ, too_slow
from fallbook.recording import Array, Recording
from fallbook.screening import drops, faults
from fallbook.screening.blocks import MARGIN_S, Block


class Seen(NamedTuple):
    """What a block holds, its margins included.

    Attributes:
        faults: What is wrong with each sample.
        still_s: The starts of the spans in which nothing stirred.
        alarms: Those that no drop explains, each with the unbroken piece of signal around it.
    """

    block: Block
    faults: Array
    still_s: Array
    drops: list[drops.Drop]
    alarms: list[tuple[Alarm, Block]]

    @property
    def times_s(self) -> list[float]:
        """The time of each alarm."""
        return [alarm.time_s for alarm, _ in self.alarms]

    @property
    def own_alarms(self) -> list[tuple[Alarm, Block]]:
        """Those that lie in the block, and not just in its margin."""
        return [(alarm, piece) for alarm, piece in self.alarms if self.block.owns(alarm.time_s)]


class Finder:
    """Shows a detector the believable samples of each block, at an even rate."""

    def __init__(self, detector: Detector, rate_hz: float, mounting: Mounting) -> None:
        if rate_hz < MIN_RATE_HZ:
            raise FallbookError(too_slow(rate_hz))
        self.rate_hz, self.gap_s = rate_hz, timeline.gap_s(rate_hz)
        self._detector, self._mounting, self._upright = detector, mounting, mounting.up

    def look_at(self, block: Block) -> Seen:
        """The faults, drops and alarms in a block."""
        seen = Seen(block, *faults.find(block, self.gap_s), drops=[], alarms=[])
        for piece in _pieces(block, seen.faults):
            own_drops = drops.find(piece)
            seen.drops.extend(own_drops)
            for alarm in self._alarms(piece, self._upright_in(piece)):
                if not any(drop.explains(alarm.time_s) for drop in own_drops):
                    seen.alarms.append((alarm, piece))
        return seen

    def _upright_in(self, piece: Block) -> Array:
        """The up axis if it was given, and else the way that the stream's first seconds lean."""
        if self._upright is not None:
            return self._upright
        opening = piece.between(0, piece.time_s[0] + CALIBRATION_S)
        upright = np.median(piece.values[opening], axis=0)
        # A live stream may not have sent all of its opening yet.
        if piece.stop_s > piece.time_s[0] + CALIBRATION_S:
            self._upright = upright
        return upright

    def _alarms(self, piece: Block, upright: Array) -> Iterator[Alarm]:
        """The alarms that have real samples at them, on the stream's own clock."""
        if type(self._detector) is JoltNetwork:
            # Our network looks only at the seconds around a jolt, and most of a day has none.
            if not len(jolts_s := piece.time_s[piece.lengths_g > MIN_PEAK_G - 0.01]):
                return
            piece = piece.part(piece.between(math.floor(jolts_s[0]) - 15, jolts_s[-1] + 15))
        time_s = piece.time_s
        # From a whole second, a detector that resamples picks the same samples in every block.
        start_s = math.floor(time_s[0])
        signal = timeline.on_grid((time_s, piece.values), self.rate_hz, start_s, time_s[-1])
        if (axes := self._mounting.axes()) is not None:
            signal, upright = signal @ axes, upright @ axes
        recording = Recording(
            dataset="",
            subject="",
            trial="",
            activity="",
            rate_hz=self.rate_hz,
            acceleration={"waist": signal},
            axes_known=self._mounting.forward is not None,
            upright={"waist": unit(upright)},
        )
        for alarm in self._detector.detect(recording):
            at_s = round(start_s + alarm.time_s, 6)
            if np.ptp(np.searchsorted(time_s, [at_s - 0.5, at_s + 0.5])):
                yield replace(alarm, time_s=at_s, raised_s=round(start_s + alarm.raised_s, 6))


def _pieces(block: Block, codes: Array) -> Iterator[Block]:
    """The believable samples, split at long gaps. A short gap is bridged, so a fall survives it."""
    if codes.any():
        keep = np.isin(codes, faults.HARMLESS)
        block, codes = block.part(keep), codes[keep]
    cuts = np.flatnonzero(block.steps_s[:-1] > MARGIN_S / 4) + 1
    for first, stop in zip([0, *cuts], [*cuts, len(codes)], strict=True):
        if stop - first >= MIN_RATE_HZ and (codes[first:stop] != faults.STUCK).any():
            yield block.part(slice(first, stop)) if len(cuts) else block
