"""One offline HTML page from the batch-test notebook."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from nbconvert import HTMLExporter

from biogas_lib._course.runner import execute, read
from biogas_lib._files import write_whole
from biogas_lib._locations import bundle

_PAGE = """<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>{title}</title>
<style>
body {{ font: 15px/1.5 system-ui, sans-serif; max-width: 60em; margin: 2em auto; padding: 0 1em }}
img {{ max-width: 100% }} table {{ border-collapse: collapse; margin: 1em 0 }}
tr {{ border-bottom: 1px solid #ddd }} pre {{ white-space: pre-wrap; font: inherit }}
.anchor-link {{ display: none }}
</style></head><body><h1>{title}</h1>
{body}</body></html>
"""


def write_report(out: Path, kind: str, title: str, parameters: Mapping[str, Any]) -> None:
    """Run the cells tagged `kind` ("bmp" or "fit"), and keep their prose and outputs."""
    path = bundle() / "notebooks" / "09_your_batch_test.ipynb"
    notebook = read(path)
    wanted = {kind, "parameters"}
    notebook.cells = [
        cell for cell in notebook.cells if wanted & set(cell.metadata.get("tags", ()))
    ]
    exporter = HTMLExporter(template_name="basic", exclude_input=True, exclude_output_prompt=True)
    body, _ = exporter.from_notebook_node(execute(path, parameters, notebook))
    write_whole(out, _PAGE.format(title=title, body=body).encode())
