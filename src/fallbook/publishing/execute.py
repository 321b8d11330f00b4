"""Execute a run with papermill, and tidy its notebook into a page."""

import logging
import os
import platform
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar

import nbformat
from nbformat import NotebookNode

from fallbook.contents.book import Book, RunSpec
from fallbook.datasets.registry import SIMULATED
from fallbook.ground import cache, quick_start
from fallbook.ground.errors import FallbookError
from fallbook.ground.progress import PREFIX
from fallbook.publishing import editions
from fallbook.publishing.kernel import environment, own_kernel

T = TypeVar("T")

LIBRARIES = ("fallbook", "numpy", "scipy", "pandas", "scikit-learn", "statsmodels", "seaborn")


class _ProgressOnly:
    """Passes on the kernel's lines of progress, and keeps its warnings off the terminal."""

    def write(self, text: str) -> None:
        for line in text.splitlines():
            if line.startswith(PREFIX):
                print(f"  {line}", file=sys.stderr)

    def flush(self) -> None:
        sys.stderr.flush()


def execute(book: Book, run: RunSpec, kernel: Any = None) -> NotebookNode:
    """The executed notebook of a run. Nothing is written, except to the cache.

    It gets a new kernel, unless a ``warming_kernel`` is given.
    """
    import papermill

    logging.getLogger("papermill").setLevel(logging.ERROR)
    logging.getLogger("blib2to3").setLevel(logging.ERROR)
    bar = {"desc": str(run), "leave": False} if sys.stderr.isatty() else False
    with own_kernel(is_watched=False), tempfile.TemporaryDirectory(prefix="fallbook-") as folder:
        source = Path(folder, "source.ipynb")
        nbformat.write(editions.for_run(book.source(run.chapter), run), source)
        try:
            notebook = papermill.execute_notebook(
                source,
                None,
                parameters=dict(run.parameters),
                kernel_name="python3",
                km=kernel,
                progress_bar=bar,
                stderr_file=_ProgressOnly(),
                request_save_on_cell_execute=False,
            )
        except papermill.PapermillExecutionError as error:
            expected = len(error.traceback) == 1  # As FallbookError renders itself.
            where = "" if expected else f"cell {error.exec_count} raised {error.ename}: "
            raise FallbookError(f"{run}: {where}{error.evalue}") from error
        except RuntimeError as error:
            raise FallbookError(
                f"{run}: the kernel stopped ({error}). If memory ran out, set "
                "FALLBOOK_WORKERS=1 or name fewer `subjects`."
            ) from error
    versions = {"Python": platform.python_version(), **{name: version(name) for name in LIBRARIES}}
    notebook.metadata = NotebookNode(
        kernelspec=NotebookNode(editions.KERNEL),
        language_info=NotebookNode(name="python", pygments_lexer="ipython3"),
        fallbook=NotebookNode(parameters=dict(run.parameters), versions=versions),
    )
    return tidied(notebook)


def in_parallel(
    work: Callable[[Book, RunSpec], T], book: Book, runs: Sequence[RunSpec]
) -> Iterator[tuple[RunSpec, T]]:
    """Each run with its ``work``, as they finish. Two go at a time, each on its share of the cores.

    A run spends much of its time on one core, so that is quicker than one run on all of them.
    The quickest go last, so that no core waits long at the end: the first lessons' simulated runs.
    """
    from joblib import Parallel, delayed

    at_once = max(min(cache.workers(), 2, len(runs)), 1)
    order = [run for run in runs if run.dataset != SIMULATED]
    order += [run for run in reversed(runs) if run.dataset == SIMULATED]
    pool = Parallel(at_once, return_as="generator_unordered", batch_size=1, pre_dispatch="all")
    with quick_start.server() if len(runs) > at_once else nullcontext():
        settings = {"FALLBOOK_WORKERS": str(cache.workers() // at_once)}
        settings[quick_start.ADDRESS] = os.environ.get(quick_start.ADDRESS, "")
        yield from pool(delayed(_with)(settings, work, book, run) for run in order)


def _with(settings: dict[str, str], work: Callable, book: Book, run: RunSpec) -> tuple:
    """A process of the pool may be older than these settings."""
    with environment(**settings):
        return run, work(book, run)


def tidied(notebook: NotebookNode) -> NotebookNode:
    """Drop what differs from one execution to the next, and what no reader needs."""
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
        cell.metadata = NotebookNode(
            {k: v for k, v in cell.metadata.items() if k in ("tags", "mystnb") and v}
        )
        if "injected-parameters" in editions.tags(cell):
            cell.metadata.tags = ["injected-parameters", "remove-cell"]
        if cell.cell_type == "code":
            cell.outputs = _joined([out for out in cell.outputs if out.get("name") != "stderr"])
            for output in cell.outputs:
                if alt := output.get("metadata", {}).get("alt"):
                    cell.metadata.setdefault("mystnb", {})["image"] = {"alt": alt}
    return notebook


def _joined(outputs: list[NotebookNode]) -> list[NotebookNode]:
    """Printed text arrives in as many pieces as timing decides. Join those that follow on."""
    joined: list[NotebookNode] = []
    for output in outputs:
        if joined and joined[-1].output_type == output.output_type == "stream":
            joined[-1].text += output.text
        else:
            joined.append(output)
    return joined
