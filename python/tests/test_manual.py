"""The examples of the manual, of the READMEs and of the notebook."""

import doctest
import re
import shutil

import nbformat
import pytest
from nbclient import NotebookClient
from support import EXAMPLES, PROJECT


def blocks(page, language):
    found = re.findall(f"^```{language}\n(.*?)^```", (PROJECT / page).read_text(encoding="utf-8"), re.M | re.S)
    assert found
    return found


def test_the_manual_prints_what_it_shows():
    test = doctest.DocTestParser().get_doctest("\n".join(blocks("docs/python.md", "pycon")), {}, "python.md", None, 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE).run(test)
    assert failed == 0
    assert tried > 15


@pytest.mark.usefixtures("city")
@pytest.mark.parametrize("page", ["docs/python.md", "README.md", "python/README.md"])
def test_the_examples_that_need_a_city_run(page, trips, zones):
    names = {"frame": trips, "zones": zones}
    exec("\n".join(blocks(page, "python")), names)
    assert names["run"].trips.num_rows == len(trips)


def test_the_notebook_shows_an_automaton_a_chart_a_map_and_the_report():
    notebook = nbformat.read(shutil.copy(EXAMPLES / "python" / "mode_shares.ipynb", "."), as_version=4)
    NotebookClient(notebook, timeout=None).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    shown = [kind for output in outputs for kind in output.get("data", {})]
    assert [shown.count(kind) for kind in ("image/svg+xml", "image/png")] == [1, 2]
    assert outputs[-1]["data"]["text/html"].startswith("<iframe")
    assert "InputWarning" not in "".join(output.get("text", "") for output in outputs)
