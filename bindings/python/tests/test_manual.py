"""The manual's samples, the docstrings and the stub."""

import ast
import doctest
import inspect
import re
from pathlib import Path

import pytest

import rlekit
from support import PACKAGE, ROOT, run_python


@pytest.mark.parametrize(
    "page", [ROOT / "docs/python.md", PACKAGE / "PACKAGE.md"], ids=lambda page: page.name
)
def test_each_sample_runs_alone(page, tmp_path):
    found = re.findall(r"^```python\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)
    assert found
    for sample in found:
        assert "assert " in sample
        run_python("-W", "error::UserWarning", "-c", sample, cwd=tmp_path)


def test_the_sample_in_the_docstring():
    assert tuple(doctest.testmod(rlekit)) == (0, 2)


def test_all_that_is_public_has_a_docstring():
    public = [getattr(rlekit, name) for name in rlekit.__all__ if not name.isupper()]
    public += [getattr(m, name) for m in public if inspect.ismodule(m) for name in m.__all__]
    assert [each for each in public if not each.__doc__] == []


def test_the_stub_has_the_names_and_parameters_of_the_native_module():
    stub = ast.parse(Path(rlekit.__file__).with_name("_native.pyi").read_text()).body
    names = {node.target.id for node in stub if isinstance(node, ast.AnnAssign)}
    names |= {node.name for node in stub if isinstance(node, ast.FunctionDef | ast.ClassDef)}
    assert {name for name in names if name[0] != "_"} == set(rlekit._native.__all__)
    for node in stub:
        if isinstance(node, ast.FunctionDef):
            parameters = inspect.signature(getattr(rlekit._native, node.name)).parameters
            assert [each.arg for each in node.args.args] == list(parameters)
