"""The code cells of a Jupyter notebook, as Python that parses: IPython's magics are masked."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import Any

from peripaton.scanning.findings import Code
from peripaton.scanning.python_files import name_of, read_bytes
from peripaton.scanning.python_text import COMMENT, STRING, bracket_depth
from peripaton.scanning.python_trees import is_python
from visicalc.diagnostics import Diagnostic, Error
from visicalc.source import Source, Span
from visicalc.source.encoding import normal_text
from visicalc.source.files import decode

_MAX_NOTEBOOK_BYTES = 512 * 1024 * 1024
"""More than for a source file, since a notebook holds its pictures."""

_PLACEHOLDER = "_"
"""A statement that stands for a magic, which may be all that a block holds."""

_CELL_MAGIC = re.compile(rf"(?:\s*{COMMENT}\n)*\s*%%(\S*).*\n?")
_CELL_MAGICS_ROUND_PYTHON = {
    *("capture", "debug", "prun", "pypy", "python", "python3", "time", "timeit"),
}

_MAGIC = re.compile(
    r"""([ \t]*) (?:
        (?: [%!?,;/]                              # %time f(), !ls, ?len, and the autocalls
          | (?! (?:if|elif|else|for|while|with) \b )
            (?: [\w.,:*+\-()\[\] \t] | "\w*" | '\w*' )+
            = [ \t]* (?: %+\w | !(?!=) )          # files = !ls
        ) (?: \\\n | [^\n] )*
      | [\w.*\[\]-]+ \?\?? [ \t]* $               # len?
    )""",
    re.VERBOSE | re.MULTILINE,
)
_AUTOMAGIC = re.compile(
    r"\s*(?:cat|cd|conda|cp|env|load|load_ext|ls|matplotlib|mkdir|mv|pip|rm|run|time|timeit) .*\s*"
)
"""The commonest magics that are written without `%`, which IPython allows in a cell of one line."""

_LINE_PART = re.compile(rf"{COMMENT}|{STRING}|\\\n|[()\[\]{{}}\n]")


def read_notebook(path: str) -> Iterator[Code]:
    """Cells are numbered from 1, whatever their kind. One in another language has no code."""
    name = name_of(path)
    notebook = _load(Source(decode(read_bytes(path, _MAX_NOTEBOOK_BYTES), name), name))
    if not _is_in_python(notebook):
        return
    for number, cell in enumerate(notebook["cells"], 1):
        place = f"{name}:cell {number}"
        if not isinstance(cell, dict) or "cell_type" not in cell:
            raise Error(Diagnostic("this is not a notebook's cell: it has no `cell_type`", place))
        if cell["cell_type"] == "code":
            parts = cell.get("source")
            parts = parts if isinstance(parts, list) else [parts]
            if not all(isinstance(part, str) for part in parts):
                raise Error(Diagnostic("the cell's `source` is not text", place))
            if code := _code(normal_text("".join(parts)), place, number):
                yield code


def _load(source: Source) -> dict[str, Any]:
    try:
        notebook = json.loads(source.text)
    except json.JSONDecodeError as error:
        message = f"this notebook is not valid JSON: {error.msg}"
        raise Error(Diagnostic(message, Span(source, error.pos, error.pos + 1))) from None
    except (RecursionError, ValueError) as error:
        raise Error(Diagnostic(f"cannot read the notebook's JSON: {error}", source.name)) from None
    if isinstance(notebook, dict) and isinstance(notebook.get("cells"), list):
        return notebook
    hint = None
    if isinstance(notebook, dict) and "worksheets" in notebook:
        hint = "it is in an older format; `jupyter nbconvert --to notebook` converts it"
    raise Error(Diagnostic("this is not a notebook: it has no list of `cells`", source.name, hint))


def _is_in_python(notebook: dict[str, Any]) -> bool:
    match notebook.get("metadata"):
        case {"kernelspec": {"language": str(name)}} | {"language_info": {"name": str(name)}}:
            return not name or "python" in name.lower()
        case _:
            return True


def _code(text: str, name: str, number: int) -> Code | None:
    body = 0
    while magic := _CELL_MAGIC.match(text, body):
        if magic[1] not in _CELL_MAGICS_ROUND_PYTHON:
            return None
        body = magic.end()
    if _AUTOMAGIC.fullmatch(text) and not is_python(text.strip()):
        return None
    python, masked = _mask_magics(_dedented(text[:body]) + _dedented(_without_prompts(text[body:])))
    return Code(Source(python, name), number, text, frozenset(masked))


def _without_prompts(text: str) -> str:
    """IPython runs a cell that is pasted from Python's shell, with its `>>>` and `...`."""
    is_pasted = text.lstrip("\n").startswith(">>> ")
    return re.sub(r"(?m)^(?:>>>|\.\.\.)(?: |$)", "", text) if is_pasted else text


def _dedented(text: str) -> str:
    """IPython removes the indentation of a cell's first line from every line that has it."""
    indent = re.match(r"(?:[ \t]*\n)*([ \t]+)\S", text)
    return re.sub(f"(?m)^{indent[1]}", "", text) if indent else text


def _mask_magics(text: str) -> tuple[str, list[int]]:
    """The text with a placeholder for each magic, and the numbers of the lines that have one.

    A magic starts a statement. Inside brackets or a string, `%` and `!` are Python's own.
    """
    pieces, masked = [], []
    start, line = 0, 1
    while start < len(text):
        if magic := _MAGIC.match(text, start):
            end = magic.end() + 1
            pieces.append(magic[1] + _PLACEHOLDER + "\n" * text.count("\n", start, end))
            masked.append(line)
        else:
            end = _end_of_logical_line(text, start)
            pieces.append(text[start:end])
        line += text.count("\n", start, end)
        start = end
    return "".join(pieces), masked


def _end_of_logical_line(text: str, start: int) -> int:
    depth = 0
    for part in _LINE_PART.finditer(text, start):
        depth += bracket_depth(part[0])
        if part[0] == "\n" and depth <= 0:
            return part.end()
    return len(text)
