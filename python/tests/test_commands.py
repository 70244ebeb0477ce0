import doctest
import sys
from collections import Counter
from xml.etree import ElementTree

import nbformat
import pytest
import tapejit
from nbclient import NotebookClient

from examples import ANBN, CHAMPION, MACHINES, ROOT


def test_a_trace_yields_its_steps():
    steps = list(tapejit.trace("1RB1LB_1LA1RZ", start=1, every=2))
    assert [(it.steps, it.state, it.stores) for it in steps[::3]] == [
        (1, "B", ["1[0]"]),
        (6, "Z", ["11[1]1"]),
    ]
    assert str(steps[0]).split() == ["1", "B", "1[0]"]
    with pytest.raises(tapejit.Error, match="at least one step"):
        tapejit.trace(CHAMPION, every=0)


def test_a_search_and_a_batch_agree():
    verdicts = list(tapejit.search("3x2"))
    assert Counter(it.status for it in verdicts) == {"halted": 1772, "never-halts": 5417 - 1772}
    halters = [it for it in verdicts if it.status == "halted"]
    results = tapejit.batch([it.machine for it in halters], max_steps=100, jobs=2)
    assert [(it.machine, it.steps) for it in results] == [(it.machine, it.steps) for it in halters]
    assert max(it.steps for it in halters) == 21


def test_a_bad_line_of_a_batch_costs_only_itself(tmp_path):
    path = tmp_path / "list"
    path.write_text("1RB1LB_1LA1RZ\n\nnonsense\n1RB1LB_1LA1RZ\n", encoding="utf-16")
    rows = [(it.line, it.status, it.steps) for it in tapejit.batch(path)]
    assert rows == [(1, "halted", 6), (3, "error", None), (4, "halted", 6)]
    assert list(tapejit.batch([])) == []


def test_engines_are_compared():
    comparison = tapejit.compare(CHAMPION, max_steps=10**5)
    assert (comparison.agree, comparison.steps, comparison.results[1].steps) == (True, 10**5, 10**5)


def test_a_machine_and_a_class_are_marked():
    marks = tapejit.test(ANBN, ANBN.with_suffix(".csv"))
    assert marks.passed == len(marks.cases) > 0 and marks.error is None
    everything = "accept: y\nδ(p, a) = (y, a, R)\nδ(p, b) = (y, b, R)"
    right, wrong, unread = tapejit.test([tapejit.Machine(ANBN), everything, "?"], against=ANBN)
    assert (right.points, wrong.points, unread.points) == (1, 0, 0)
    assert not wrong.cases[0].passed and "language" in unread.error


def test_names_stay_text_in_a_diagram():
    machine = tapejit.Machine("δ(<b>&, a) = (q, <, R)")
    words = [
        it.text
        for it in ElementTree.fromstring(machine._repr_svg_()).iter()
        if it.tag.endswith("text")
    ]
    assert words == ["<b>&", "q", "a → <, R"]
    assert tapejit.Machine(MACHINES / "nand-circ" / "add4.nand")._repr_svg_() is None


def test_a_converted_machine_does_the_same():
    assert tapejit.run(tapejit.Machine("1RB1LB_1LA1RZ").convert("morphett")).steps == 6


def test_a_picture_is_saved_in_its_format(tmp_path):
    picture = tapejit.draw(ANBN, "aabb", format="svg")
    picture.save(tmp_path / "run.svg")
    assert ElementTree.parse(tmp_path / "run.svg").getroot().tag.endswith("svg")
    with pytest.raises(ValueError, match="must end in"):
        picture.save(tmp_path / "run.png")


def test_the_manual_prints_what_it_says(monkeypatch, tmp_path):
    (tmp_path / "machines").symlink_to(MACHINES)
    monkeypatch.chdir(tmp_path)
    text = (ROOT / "docs" / "python.md").read_text().replace("```", "")
    examples = doctest.DocTestParser().get_doctest(text, {}, "python.md", None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert failed == 0 and attempted > 10


def test_the_notebook_runs_and_shows_its_pictures(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "python"))
    monkeypatch.setenv("PATH", sys.exec_prefix + "/bin", prepend=":")
    notebook = nbformat.read(ROOT / "python" / "examples" / "busy_beavers.ipynb", as_version=4)
    cells = NotebookClient(notebook, timeout=300).execute().cells
    shown = {
        kind
        for cell in cells
        for output in cell.get("outputs", [])
        for kind in output.get("data", [])
    }
    assert {"image/svg+xml", "image/png"} <= shown
