"""Head an executed notebook with its answer and its origin, and save it."""

import html
import re
from collections import Counter
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from fallbook.datasets.registry import SIMULATED
from fallbook.paths import packaged_book, write_text
from fallbook.publishing.book import RunSpec
from fallbook.results import Results

RECORDED = "Recorded run: this page was not executed when the site was built"
EXECUTED = "Executed when this site was built"
OWN = "Executed by fallbook run"
BANNER_TAG = "banner"


def with_banner(notebook: NotebookNode, run: RunSpec, origin: str) -> NotebookNode:
    """Put the answer, and how it was got, under the notebook's opening cell."""
    results = Results.of(notebook)
    facts = notebook.metadata.fallbook
    lines = [
        f"{name}: people {', '.join(data['people'])}; {data['trials']:,} trials; "
        f"fingerprint {data['fingerprint']}."
        for name, data in sorted(results.data.items())
    ]
    changed = [f"{k} = {v}" for k, v in sorted(facts.parameters.items()) if k != "subjects"]
    lines.append(f"Parameters: {', '.join(changed)}; the others have their defaults.")
    versions = sorted(f"{name} {version}" for name, version in facts.versions.items())
    lines.append(f"Versions: {', '.join(versions)}.")
    kind = "Simulated data" if run.dataset == SIMULATED else f"Data set: {run.dataset}"
    details = "".join(f"<p>{html.escape(' '.join(line.split()))}</p>" for line in lines)
    verdicts = Counter(claim["verdict"] for claim in results.claims)
    tally = ", ".join(f"{count} × {html.escape(name)}" for name, count in verdicts.most_common())
    about = "Verdicts on simulated data" if run.dataset == SIMULATED else "Verdicts on the claims"
    claims = f'<p class="fb-caption">{about}: {tally}.</p>' if tally else ""
    text = (
        f'<div class="fb-banner"><p class="fb-answer">{results.answer}</p>{claims}'
        f'<details class="fb-more"><summary>{origin}. {kind}.</summary>{details}</details></div>'
    )
    if origin != OWN:
        text += (
            f"\n\nDownload the {{download}}`notebook <{run.dataset}.ipynb>` or the "
            f"{{download}}`results <{run.dataset}.csv>`."
        )
    banner = new_markdown_cell(text, metadata={"tags": [BANNER_TAG]}, id="banner")
    notebook.cells.insert(1, banner)
    return notebook


def save(notebook: NotebookNode, path: Path, results_path: Path) -> None:
    """Write a notebook and its results table."""
    text, table = nbformat.writes(notebook) + "\n", Results.of(notebook).csv()
    write_text(path, text)
    write_text(results_path, table)


def standalone(notebook: NotebookNode) -> str:
    """One HTML file that needs nothing else, with the code folded."""
    from markdown_it import MarkdownIt

    parts = []
    for cell in notebook.cells:
        tags = set(cell.metadata.get("tags", []))
        if cell.cell_type == "markdown":
            parts.append(MarkdownIt().render(cell.source))
        elif "remove-cell" not in tags:
            code = f"<pre>{html.escape(cell.source)}</pre>"
            parts.append(f'<details class="fb-more"><summary>Code</summary>{code}</details>')
            parts += [_output(output) for output in cell.outputs]
    title = re.sub(r"^# ", "", notebook.cells[0].source.partition("\n")[0])
    style = (packaged_book() / "book" / "_static" / "fallbook.css").read_text(encoding="utf-8")
    return (
        '<!doctype html><html lang="en"><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{html.escape(title)}</title><style>{style}</style>"
        f'<body class="fb-standalone">{"".join(parts)}</body></html>'
    )


def _output(output: NotebookNode) -> str:
    data = output.get("data", {})
    if "image/png" in data:
        alt = html.escape(output.metadata.get("alt", "Figure"))
        return f'<img alt="{alt}" src="data:image/png;base64,{data["image/png"].strip()}">'
    text = output.get("text") or data.get("text/plain", "")
    return data.get("text/html") or f"<pre>{html.escape(text)}</pre>"
