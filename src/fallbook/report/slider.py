"""A threshold that the reader drags, over a sweep that the run computed."""

import html
from collections.abc import Mapping

from fallbook.evaluation.intervals import RATE, Estimate
from fallbook.report.display import emit, inline, labelled

# Every setting's panel is on the page, and the slider only chooses which one shows.
_SHOW = (
    "this.closest('.fb-slider').querySelectorAll('.fb-panel')"
    ".forEach((panel, i) => panel.hidden = i != this.value)"
)


def slider(
    sweep: Mapping[float, Mapping[str, Estimate]], name: str, unit: str, start: float, caption: str
) -> None:
    """Show the figures of ``sweep`` one setting at a time, beginning nearest to ``start``."""
    settings = sorted(sweep)
    first = min(settings, key=lambda setting: abs(setting - start))
    panels = "".join(
        f'<div class="fb-panel"{"" if setting == first else " hidden"}>'
        f"<p>{html.escape(name)}: <strong>{setting:g} {html.escape(unit)}</strong></p>"
        + "".join(_bar(label, estimate) for label, estimate in sweep[setting].items())
        + "</div>"
        for setting in settings
    )
    emit(
        f'<div class="fb-slider"><input type="range" aria-label="{html.escape(name)}" min="0" '
        f'max="{len(settings) - 1}" value="{settings.index(first)}" oninput="{_SHOW}">'
        f'<div aria-live="polite">{panels}</div></div>'
        f'<p class="fb-caption">{inline(labelled(caption))}</p>'
    )


def _bar(label: str, estimate: Estimate) -> str:
    is_rate = estimate.unit == RATE and estimate.n > 0
    bar = f'<progress value="{estimate.value:.3f}"></progress>' if is_rate else ""
    return f'<p class="fb-bar">{html.escape(label)}: <strong>{estimate}</strong>{bar}</p>'
