"""Watch a live source: give its falls, and say whenever a fall would go unseen."""

import time
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from fallbook.reading import feeds
from fallbook.reading.chunks import Samples, part
from fallbook.reading.live import LiveText
from fallbook.reading.options import Options
from fallbook.reading.stream import Stream
from fallbook.screening.aftermath import Fall
from fallbook.screening.watcher import Watcher


class Watch:
    """One spell of watching.

    Args:
        start: Makes the watcher, once the sample rate is known.
        ring: Takes each fall.
        say: Takes each notice about the sensor.
        silence_s: After so long with no sample, the sensor is called silent.
    """

    def __init__(
        self,
        start: Callable[[float], Watcher],
        ring: Callable[[Fall], None],
        say: Callable[[str], None],
        silence_s: float,
    ) -> None:
        self.is_stopped = False
        self._start, self._ring, self._say, self._silence_s = start, ring, say, silence_s
        self._watcher: Watcher | None = None
        self._heard_s, self._falls = time.monotonic(), 0
        self._is_silent = self._has_ended = False

    def follow(self, source: str, baud: int, options: Options) -> None:
        """Watch standard input, a growing file or a serial port, until it ends or is stopped."""
        text = LiveText(
            self._noting(feeds.incoming(source, baud, self._waiting)), options, self._say
        )
        self._watch(text.head, text.samples(), text.tally)

    def replay(self, path: Path | str, options: Options) -> None:
        """Watch a finished file of any format, at the pace at which it was recorded."""
        stream = Stream.of(path, options)
        self._watch(stream, self._paced(stream.samples()), Counter())

    def _watch(self, head: Stream, chunks: Iterator[Samples], tally: Counter[str]) -> None:
        grid_hz, reading = head.rate_hz(), head.verdict.reading
        assert reading
        watcher = self._watcher = self._start(reading.clock.rate_hz)
        self._say(
            f"Watching {', '.join(reading.titles())} at {grid_hz:g} Hz, in {reading.scale.unit}."
        )
        for note in filter(None, (*reading.scale.notes, *head.verdict.notes, reading.clock.note)):
            self._say(f"Note: {note}")
        restarts, last_s = 0, np.nan
        for time_s, values in chunks:
            if np.isfinite(values).all(axis=1).any():
                self._hear()
            if tally["restarts"] > restarts:
                self._say("The sensor's clock started again. Its times are joined on.")
            steps_s = np.diff(time_s, prepend=last_s)
            for gap_s in steps_s[steps_s > self._silence_s][:5]:
                self._say(f"The sensor's clock shows a gap of {gap_s:.1f} s, which was not judged.")
            fault, restarts, last_s = watcher.fault, tally["restarts"], time_s[-1]
            self._give(watcher.push(values, time_s))
            if watcher.fault != fault:
                fine = "The readings can be judged again."
                self._say(f"A fall would not show now: {watcher.fault}." if watcher.fault else fine)
        self._give(watcher.flush())
        broken = tally["unreadable"]
        skipped = f", and skipped {broken:,} broken line(s)" if broken else ""
        self._say(f"Watched {max(watcher.now_s, 0):,.1f} s, found {self._falls} fall(s){skipped}.")

    def _give(self, falls: list[Fall]) -> None:
        for fall in falls:
            self._falls += 1
            self._ring(fall)

    def _hear(self) -> None:
        # When a source ends, the reader lets go of the old samples that it was holding back.
        if self._is_silent and not self._has_ended:
            self._say(f"The sensor is back, after {time.monotonic() - self._heard_s:.0f} s.")
        self._heard_s, self._is_silent = time.monotonic(), False

    def _noting(self, pieces: Iterator[bytes]) -> Iterator[bytes]:
        """Until it is known how to read the lines, any of them is a sign of life."""
        for piece in pieces:
            if self._watcher is None:
                self._hear()
            yield piece
        self._has_ended = True

    def _waiting(self) -> bool:
        """Notice a silence, and tell whether to go on."""
        if not self._is_silent and time.monotonic() - self._heard_s > self._silence_s:
            self._is_silent = True
            self._say(f"The sensor is silent: no sample has come for {self._silence_s:g} s.")
            self._give(self._watcher.flush() if self._watcher else [])
        return not self.is_stopped

    def _paced(self, chunks: Iterator[Samples]) -> Iterator[Samples]:
        began_s = None
        for chunk in chunks:
            if began_s is None:
                began_s = self._heard_s = time.monotonic()
            while len(chunk[0]):
                if not self._waiting():
                    return
                time.sleep(feeds.POLL_S)
                if count := int(np.searchsorted(chunk[0], time.monotonic() - began_s)):
                    yield part(chunk, slice(count))
                    chunk = part(chunk, slice(count, None))
