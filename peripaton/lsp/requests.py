"""One function for each request. Each asks `peripaton.ide`, and puts the answer in LSP's terms."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol, TypeVar

from lsprotocol import types

from peripaton.ide import navigation, renaming, structure
from peripaton.ide.completion import completions
from peripaton.ide.edits import edits_to
from peripaton.ide.fixes import fixes
from peripaton.ide.hover import Explanation, explain, hover
from peripaton.ide.signatures import call_help
from peripaton.ide.snapshot import Snapshot
from peripaton.lsp.documents import Documents
from visicalc.diagnostics import StaticError

_Answer = TypeVar("_Answer", bound=Callable[..., Any])

REQUESTS: dict[str, tuple[Callable[[Asker, Any], Any], object]] = {}
"""For each method, the function that answers it, and the options that the server announces."""

_COMPLETION_KINDS = {
    "class": types.CompletionItemKind.Class,
    "field": types.CompletionItemKind.Field,
    "constant": types.CompletionItemKind.Constant,
    "parameter": types.CompletionItemKind.Variable,
    "local": types.CompletionItemKind.Variable,
    "module": types.CompletionItemKind.Module,
    "keyword": types.CompletionItemKind.Keyword,
}
_SYMBOL_KINDS = {
    "class": types.SymbolKind.Class,
    "field": types.SymbolKind.Field,
    "method": types.SymbolKind.Method,
    "function": types.SymbolKind.Function,
    "constant": types.SymbolKind.Constant,
}


class _AtCursor(Protocol):
    text_document: types.TextDocumentIdentifier
    position: types.Position


class Asker(NamedTuple):
    """The editor that sent a request."""

    documents: Documents
    capabilities: types.ClientCapabilities

    def cursor(self, params: _AtCursor) -> tuple[Snapshot, int]:
        snapshot = self.documents.snapshot(params.text_document.uri)
        return snapshot, self.documents.offset(snapshot.source, params.position)


def _answers(method: str, options: object = None) -> Callable[[_Answer], _Answer]:
    def register(answer: _Answer) -> _Answer:
        REQUESTS[method] = answer, options
        return answer

    return register


@_answers(types.TEXT_DOCUMENT_DEFINITION)
def _definition(asker: Asker, params: types.DefinitionParams) -> list[types.Location]:
    return asker.documents.locations(navigation.definitions(*asker.cursor(params)))


@_answers(types.TEXT_DOCUMENT_IMPLEMENTATION)
def _implementation(asker: Asker, params: types.ImplementationParams) -> list[types.Location]:
    return asker.documents.locations(navigation.implementations(*asker.cursor(params)))


@_answers(types.TEXT_DOCUMENT_REFERENCES)
def _references(asker: Asker, params: types.ReferenceParams) -> list[types.Location]:
    workspace, wanted = asker.documents.workspace, params.context.include_declaration
    spans = navigation.references(workspace, *asker.cursor(params), with_declaration=wanted)
    return asker.documents.locations(spans)


@_answers(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT)
def _highlight(
    asker: Asker, params: types.DocumentHighlightParams
) -> list[types.DocumentHighlight]:
    spans = navigation.highlights(*asker.cursor(params))
    return [types.DocumentHighlight(asker.documents.range(span)) for span in spans]


@_answers(types.TEXT_DOCUMENT_PREPARE_RENAME)
def _prepare_rename(asker: Asker, params: types.PrepareRenameParams) -> types.Range:
    span, _ = renaming.renamable_at(*asker.cursor(params))
    return asker.documents.range(span)


@_answers(types.TEXT_DOCUMENT_RENAME)
def _rename(asker: Asker, params: types.RenameParams) -> types.WorkspaceEdit:
    edits = renaming.rename(asker.documents.workspace, *asker.cursor(params), params.new_name)
    return asker.documents.workspace_edit(edits)


@_answers(types.TEXT_DOCUMENT_HOVER)
def _hover(asker: Asker, params: types.HoverParams) -> types.Hover | None:
    if not (found := hover(*asker.cursor(params))):
        return None
    parts = [_markdown(each) for each in found.declarations]
    parts += [f"Classes: `{found.classes}`"] if found.classes else []
    content = types.MarkupContent(types.MarkupKind.Markdown, "\n\n".join(parts))
    return types.Hover(content, asker.documents.range(found.span))


def _markdown(explanation: Explanation) -> str:
    code, comment = explanation
    fence = max(["``", *re.findall("`+", code)], key=len) + "`"
    # A comment is plain text with `code` in it. An indented line is an example.
    lines = [
        f"\n    {line.strip()}\n" if line.startswith("  ") else _escaped(line)
        for line in comment.split("\n")
    ]
    prose = "\n".join(lines).replace("\n\n\n    ", "\n    ")
    return f"{fence}peripaton\n{code}\n{fence}\n\n{prose}".rstrip()


def _escaped(line: str) -> str:
    return re.sub(r"(`[^`]*`)|([\\*_<\[#])", lambda match: match[1] or f"\\{match[2]}", line)


@_answers(types.TEXT_DOCUMENT_COMPLETION, types.CompletionOptions(trigger_characters=["."]))
def _completion(asker: Asker, params: types.CompletionParams) -> list[types.CompletionItem]:
    if not (found := completions(*asker.cursor(params))):
        return []
    typed, items = asker.documents.range(found.typed), []
    for rank, (text, kind, declaration) in enumerate(found.proposals):
        code, comment = explain(declaration, found.module) if declaration else ("", "")
        item = types.CompletionItem(
            text,
            kind=_COMPLETION_KINDS[kind],
            detail=code.partition("\n")[0] or None,
            documentation=comment or None,
            sort_text=f"{rank:06}",
            text_edit=types.TextEdit(typed, text),
        )
        items.append(item)
    return items


@_answers(
    types.TEXT_DOCUMENT_SIGNATURE_HELP,
    types.SignatureHelpOptions(trigger_characters=["<", "[", ","]),
)
def _signature_help(asker: Asker, params: types.SignatureHelpParams) -> types.SignatureHelp | None:
    if not (found := call_help(*asker.cursor(params))):
        return None
    width, signatures = asker.documents.width, []
    for label, parameters, comment in found.shapes:
        bounds = [(width(label[:start]), width(label[:end])) for start, end in parameters]
        described = [types.ParameterInformation(each) for each in bounds]
        signatures.append(types.SignatureInformation(label, comment or None, described))
    fitting = [i for i, shape in enumerate(found.shapes) if found.parameter < len(shape.parameters)]
    return types.SignatureHelp(signatures, min(fitting, default=0), found.parameter)


@_answers(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
def _document_symbols(
    asker: Asker, params: types.DocumentSymbolParams
) -> list[types.DocumentSymbol] | list[types.SymbolInformation]:
    documents, abilities = asker.documents, asker.capabilities.text_document

    def symbol(heading: structure.Heading) -> types.DocumentSymbol:
        whole, name = documents.range(heading.span), documents.range(heading.name_span)
        members = [symbol(member) for member in heading.members]
        kind, detail = _SYMBOL_KINDS[heading.kind], heading.detail or None
        return types.DocumentSymbol(heading.name, kind, whole, name, detail, children=members)

    tree = structure.headings(documents.snapshot(params.text_document.uri))
    symbols = abilities and abilities.document_symbol
    if symbols and symbols.hierarchical_document_symbol_support:
        return [symbol(heading) for heading in tree]
    return _flat_symbols(documents, list(structure.flattened(tree)))


@_answers(types.WORKSPACE_SYMBOL)
def _workspace_symbols(
    asker: Asker, params: types.WorkspaceSymbolParams
) -> list[types.SymbolInformation]:
    return _flat_symbols(asker.documents, structure.search(asker.documents.workspace, params.query))


def _flat_symbols(
    documents: Documents, found: list[tuple[structure.Heading, str | None]]
) -> list[types.SymbolInformation]:
    return [
        types.SymbolInformation(
            location, heading.name, _SYMBOL_KINDS[heading.kind], container_name=holder
        )
        for heading, holder in found
        if (location := documents.location(heading.name_span))
    ]


@_answers(types.TEXT_DOCUMENT_FORMATTING)
def _formatting(asker: Asker, params: types.DocumentFormattingParams) -> list[types.TextEdit]:
    snapshot = asker.documents.snapshot(params.text_document.uri)
    if not snapshot.language.format:
        return []
    try:
        formatted = snapshot.language.format(snapshot.source)
    except StaticError:  # The diagnostics show why, and saving should not raise an alert.
        return []
    return [asker.documents.text_edit(edit) for edit in edits_to(snapshot.source, formatted)]


@_answers(
    types.TEXT_DOCUMENT_CODE_ACTION,
    types.CodeActionOptions(code_action_kinds=[types.CodeActionKind.QuickFix]),
)
def _quick_fixes(asker: Asker, params: types.CodeActionParams) -> list[types.CodeAction]:
    documents, kind = asker.documents, types.CodeActionKind.QuickFix
    if params.context.only and kind not in params.context.only:
        return []
    snapshot = documents.snapshot(params.text_document.uri)
    start, end = (
        documents.offset(snapshot.source, each) for each in (params.range.start, params.range.end)
    )
    return [
        types.CodeAction(
            title, kind, [documents.diagnostic(diagnostic)], edit=documents.workspace_edit(edits)
        )
        for title, diagnostic, edits in fixes(snapshot, start, end)
    ]
