"""Goes through one caller's TypeScript or JavaScript file."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from msgspec.structs import replace
from tree_sitter import Node

from semver_bot._findings import Finding
from semver_bot._model import last_name
from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces import kinds as shared
from semver_bot._surfaces.migrating.interface import GUARDED, MAY_MATTER, Hit, NeedsAPerson, attempted
from semver_bot._surfaces.syntax_tree import children_of, descendants, line_of, text_of
from semver_bot._surfaces.typescript import kinds
from semver_bot._surfaces.typescript.migrating.editor import Editor
from semver_bot._surfaces.typescript.migrating.imports import Taken, taken_in
from semver_bot._surfaces.typescript.migrating.proofs import Prover, Successor
from semver_bot._surfaces.typescript.model import Function, Signature
from semver_bot._surfaces.typescript.reading.class_syntax import (
    ancestors,
    base_named_by,
    class_around,
    member_declared_in,
)
from semver_bot._surfaces.typescript.reading.lexical import FUNCTIONS
from semver_bot._surfaces.typescript.resolving.exports import Path
from semver_bot._surfaces.typescript.resolving.references import entity_of
from semver_bot._surfaces.typescript.uses import CALLS, DOTTED, Caller, Known, Mention, key_of

_OF_THE_COUNT = (shared.PARAMETER_REMOVED.id, shared.PARAMETER_REQUIRED.id, shared.OVERLOAD_REMOVED.id)
_OF_CALLS = (*_OF_THE_COUNT, shared.PARAMETER_TYPE_CHANGED.id, shared.DEFAULT_CHANGED.id)
_CHOICES = ("if_statement", "ternary_expression")
_VERSION = lazy_pattern(r"(?i)version")


@dataclass(frozen=True, kw_only=True)
class Reviewer:
    root: Node
    is_typed: bool
    old: Caller
    new: Caller
    """The same file, as the new version reads it."""
    findings: Mapping[str, Sequence[Finding]]
    prover: Prover
    editor: Editor

    def hits(self) -> Iterator[Hit]:
        uses: dict[Node | None, list[Mention]] = defaultdict(list)
        for mention in self.old.mentions():
            is_imported = mention.node.type not in DOTTED and mention.known == self.old.of(mention.node)
            if is_imported:
                uses[self.old.scopes.binder_of(mention.node)].append(mention)
            for finding in self._findings_at(mention.known.path, *mention.known.inherited):
                if not _takes_the_name(finding):
                    yield from self._use_hits(mention, finding)
                elif not is_imported:
                    yield self._naming_hit(mention, finding)
        for taken in self._taken:
            for finding in filter(_takes_the_name, self._findings_at(taken.path)):
                yield from self._import_hits(taken, uses.get(taken.local, []) if taken.local else [], finding)
        for node in descendants(self.root):
            yield from self._call_hits(node) if node.type in CALLS else ()
            yield from self._missing_members(node)

    def deep_import_hits(self, loss_of: Callable[[str], Finding | None]) -> Iterator[Hit]:
        for taken in self._taken:
            if taken.specifier and (finding := loss_of(taken.specifier)):
                yield self._hit(taken.node, line_of(taken.node), finding)

    @cached_property
    def _taken(self) -> list[Taken]:
        return list(taken_in(self.root, self.old))

    def _findings_at(self, *paths: Path) -> list[Finding]:
        return list(dict.fromkeys(finding for path in paths for finding in self.findings.get(".".join(path), ())))

    def _naming_hit(self, mention: Mention, finding: Finding) -> Hit:
        hit = self._hit(mention.node, mention.line, finding)
        if hit.doubt:
            return hit
        return attempted(hit, lambda: self.editor.rename_member(mention, self._successor(finding, mention.known.path)))

    def _import_hits(self, taken: Taken, uses: list[Mention], finding: Finding) -> list[Hit]:
        """What is gone fails where it is imported. What is deprecated is reported where it is used."""
        hit = self._hit(taken.node, line_of(taken.node), finding)
        use_hits = [self._hit(use.node, use.line, finding) for use in uses]
        if taken.sort == "pattern" and any(each.doubt for each in use_hits):
            hit = replace(hit, doubt=GUARDED)  # Destructuring gives `undefined`, which the file tests for.
        if not hit.doubt:
            nodes = [use.node for use in uses]
            hit = attempted(hit, lambda: self.editor.retarget(taken, nodes, self._successor(finding, taken.path)))
        if finding.impact == "deprecation" and uses:
            return [replace(hit, line=each.line, doubt=hit.doubt or each.doubt) for each in use_hits]
        return [hit]

    def _successor(self, finding: Finding, path: Path) -> Successor:
        symbol = ".".join(path)
        if successor := self.prover.successor_of(finding, symbol if symbol in finding.paths else finding.symbol):
            return successor
        raise NeedsAPerson("")

    def _use_hits(self, mention: Mention, finding: Finding) -> Iterator[Hit]:
        """For a change to something that is still there. Calls are looked at apart."""
        node, parent = mention.node, mention.node.parent
        is_assigned = parent is not None and "assignment" in parent.type and parent.child_by_field_name("left") == node
        is_built = parent is not None and parent.type == "new_expression"
        is_hit = {
            shared.MADE_READ_ONLY.id: is_assigned,
            kinds.CLASS_MADE_ABSTRACT.id: is_built,
            kinds.MADE_TYPE_ONLY.id: node.type in ("identifier", "member_expression"),
            kinds.ACCESS_NARROWED.id: children_of(node)[:1] != []
            and children_of(node)[0].type not in ("this", "super"),
            kinds.TYPE_ARGUMENTS_REJECTED.id: None if parent and parent.type == "generic_type" else False,
            shared.KIND_CHANGED.id: self._is_no_longer_callable(node),
            **dict.fromkeys((*_OF_CALLS, shared.MEMBER_REQUIRED.id, shared.UNDECIDED.id), False),
        }.get(finding.kind)
        if is_hit or (is_hit is None and self.is_typed):
            hit = self._hit(node, mention.line, finding)
            yield hit if is_hit else replace(hit, doubt=MAY_MATTER)

    def _is_no_longer_callable(self, node: Node) -> bool:
        call = node.parent
        is_called = call is not None and call.type in CALLS and children_of(call)[0] == node
        return bool(call and is_called and self.old.callee(call) and not self.new.callee(call))

    def _call_hits(self, call: Node) -> Iterator[Hit]:
        callee = children_of(call)[0]
        known = self.old.of(base_named_by(class_around(call)) if callee.type == "super" else callee)
        paths = [known.path, *known.inherited, *([(*known.path, "default")] if len(known.path) == 1 else [])]
        if call.type == "new_expression" or callee.type == "super":
            paths = [(*path, "constructor") for path in paths]
        findings = self._findings_at(*paths) if known.path else []
        before, after = (self.old.callee(call), self.new.callee(call)) if findings else (None, None)
        arguments = children_of(call.child_by_field_name("arguments"))
        if before is None or any(each.type == "spread_element" for each in arguments):
            return
        given = {each.name for signature in before.signatures for each in signature.parameters[: len(arguments)]}
        is_refused = after is not None and _takes(before, len(arguments)) and not _takes(after, len(arguments))
        line = line_of(children_of(callee)[-1] if callee.type in DOTTED else callee)
        for finding in findings:
            hit = self._hit(call, line, finding)
            if finding.kind in _OF_THE_COUNT and is_refused:
                yield hit
            elif finding.kind == shared.DEFAULT_CHANGED.id:
                if not _mentions(arguments, finding.parts) and given.isdisjoint(finding.parts):
                    is_plain = all(each.type != "identifier" for each in arguments) or finding.parts[0] in _names_of(
                        before
                    )
                    yield hit if is_plain else replace(hit, doubt=MAY_MATTER)
            elif finding.kind in _OF_CALLS and not given.isdisjoint(finding.parts):
                is_about_types = finding.kind == shared.PARAMETER_TYPE_CHANGED.id
                if finding.kind != shared.PARAMETER_REQUIRED.id and (self.is_typed or not is_about_types):
                    yield replace(hit, doubt=MAY_MATTER)
            elif (
                finding.symbol.endswith(".constructor") and finding.kind not in _OF_CALLS and finding.impact != "notice"
            ):
                yield hit if callee.type != "super" or _takes_the_name(finding) else replace(hit, doubt=MAY_MATTER)

    def _missing_members(self, node: Node) -> Iterator[Hit]:
        """Where an object literal, or a class that implements or extends a type, lacks what is now required."""
        for literal, type_ in self.old.typed_literals(node):
            entries = children_of(literal)
            function = self.old.callee(node) if node.type in CALLS else None
            if all(entry.type != "spread_element" for entry in entries) and not (function and function.signatures[1:]):
                required = self._required_of(self.old.path_to(entity_of(type_)))
                missing = (each for each in required if last_name(each.symbol) not in map(key_of, entries))
                yield from (self._hit(literal, line_of(literal), finding) for finding in missing)
        cls = node.parent.parent if node.type in ("implements_clause", "extends_clause") and node.parent else None
        if cls and cls.type != "abstract_class_declaration":
            may_inherit = node.type == "implements_clause" and base_named_by(cls) is not None
            for finding in (each for base in children_of(node) for each in self._required_of(self.old.of(base).path)):
                if not member_declared_in(cls, last_name(finding.symbol)):
                    hit = self._hit(node, line_of(node), finding)
                    yield replace(hit, doubt=MAY_MATTER) if may_inherit else hit

    def _required_of(self, owner: Path) -> list[Finding]:
        inside = (
            (each for path, each in self.findings.items() if path.rpartition(".")[0] == ".".join(owner))
            if owner
            else ()
        )
        return [finding for findings in inside for finding in findings if finding.kind == shared.MEMBER_REQUIRED.id]

    def _hit(self, node: Node, line: int, finding: Finding) -> Hit:
        return Hit(line=line, finding=finding, doubt=GUARDED if self._is_guarded(node, finding) else "")

    def _is_guarded(self, node: Node, finding: Finding) -> bool:
        if _is_tested(node) and finding.event == "left":
            return True
        inner, is_running = node, True
        for outer in ancestors(node):
            is_a_choice = outer.type == "binary_expression" and outer.children[1].type in ("&&", "||", "??")
            test = (
                outer.child_by_field_name("left" if is_a_choice else "condition")
                if is_a_choice or outer.type in _CHOICES
                else None
            )
            if test and test != inner and self._tests_the_version(test):
                return True
            if (
                outer.type == "try_statement"
                and is_running
                and finding.sort == "module"
                and outer.child_by_field_name("handler")
            ):
                return True
            inner, is_running = outer, is_running and outer.type not in FUNCTIONS
        return False

    def _tests_the_version(self, test: Node) -> bool:
        """Whether it looks at the library's version, or at something that only one version has."""
        for node in descendants(test):
            if (
                node.type == "binary_expression"
                and node.children[1].type == "in"
                and self.old.of(node.children[-1]) != Known()
            ):
                return True
            if node.type in ("identifier", "member_expression"):
                old, new = self.old.of(node), self.new.of(node)
                owner = self.old.of(children_of(node)[0]).path if node.type in DOTTED else ()
                if (bool(old.path) != bool(new.path) and _is_tested(node)) or (
                    _VERSION.search(text_of(node)) and (old.path or owner)
                ):
                    return True
        return False


def _takes_the_name(finding: Finding) -> bool:
    return finding.event == "left" or finding.impact == "deprecation"


def _is_tested(node: Node) -> bool:
    """Whether the line asks if the thing is there: `typeof x`, `x?.()`, `x ?? y`, `if (x)`."""
    parent = node.parent
    if parent is None:
        return False
    if parent.type == "call_expression":
        return any(child.type in ("?.", "optional_chain") for child in parent.children)
    if parent.type == "parenthesized_expression":
        return parent.parent is not None and parent.parent.type == "if_statement"
    if parent.type == "binary_expression":
        return parent.children[1].type in ("&&", "||", "??") or text_of(parent.children[-1]) == "undefined"
    is_a_test = parent.type == "unary_expression" and parent.children[0].type in ("typeof", "!")
    return is_a_test or parent.child_by_field_name("condition") == node


def _takes(function: Function, count: int) -> bool:
    def fits(signature: Signature) -> bool:
        parameters = signature.parameters
        needed = sum(not (each.optional or each.rest) for each in parameters)
        return needed <= count and (count <= len(parameters) or any(each.rest for each in parameters))

    return any(map(fits, function.signatures))


def _names_of(function: Function) -> set[str]:
    return {parameter.name for signature in function.signatures for parameter in signature.parameters}


def _mentions(arguments: Sequence[Node], names: Sequence[str]) -> bool:
    """Whether an object among the arguments has one of these keys, or may."""
    entries = (entry for argument in arguments if argument.type == "object" for entry in children_of(argument))
    return any(entry.type == "spread_element" or key_of(entry) in names for entry in entries)
