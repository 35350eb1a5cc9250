"""Goes through one caller's Go file, and tells which of its uses of the library stop compiling."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from tree_sitter import Node

from semver_bot._findings import Finding
from semver_bot._model import last_name
from semver_bot._surfaces import kinds as shared
from semver_bot._surfaces.go import kinds
from semver_bot._surfaces.go.migrating.editor import Editor
from semver_bot._surfaces.go.migrating.proofs import Prover, unlabelled
from semver_bot._surfaces.go.reading.term_reader import TermReader
from semver_bot._surfaces.go.reading.terms import UNKNOWN, Term, walk
from semver_bot._surfaces.go.resolving.build import Build
from semver_bot._surfaces.go.resolving.members import members_of
from semver_bot._surfaces.go.resolving.uses import Caller
from semver_bot._surfaces.interface import Use
from semver_bot._surfaces.migrating.interface import MAY_MATTER, Hit, NeedsAPerson, attempted
from semver_bot._surfaces.syntax_tree import children_of

_OF_THE_SIGNATURE = {
    kind.id
    for kind in (
        shared.PARAMETER_REMOVED,
        shared.PARAMETER_REQUIRED,
        shared.PARAMETER_TYPE_CHANGED,
        shared.RETURN_TYPE_CHANGED,
        kinds.SIGNATURE_CHANGED,
    )
}
_LITERAL_TYPES = {
    "interpreted_string_literal": "string",
    "raw_string_literal": "string",
    "true": "bool",
    "false": "bool",
}
_ASSIGNMENTS = ("short_var_declaration", "assignment_statement")


@dataclass(frozen=True, kw_only=True)
class Reviewer:
    old: Build
    new: Build
    findings: Mapping[str, Sequence[Finding]]
    prover: Prover
    caller: Caller
    editor: Editor

    def hits(self, root: Node) -> Iterator[Hit]:
        for node in self.caller.walk(root):
            for use in self.caller.references(node):
                yield from (self._hit(node, use, finding) for finding in self._bearing_on(node, use))

    def _bearing_on(self, node: Node, use: Use) -> Iterator[Finding]:
        for finding in self.findings.get(use.symbol, ()):
            is_about_calls = finding.kind in _OF_THE_SIGNATURE and (call := _call_of(node)) is not None
            if finding.kind != shared.MEMBER_REQUIRED.id and not (
                is_about_calls and call and self._fits(call, use) is True
            ):
                yield finding
        if node.type in ("qualified_type", "type_identifier") and _is_asserted(node):
            members = members_of(self.new, self.new.named(use.symbol)).by_name
            reported = (each for name in members for each in self.findings.get(f"{use.symbol}.{name}", ()))
            yield from (each for each in reported if each.kind == shared.MEMBER_REQUIRED.id and self._lacks(node, each))

    def _lacks(self, interface: Node, finding: Finding) -> bool:
        """Whether the value in `var _ lib.Store = value` is known not to have the method."""
        values = children_of(interface.parent.child_by_field_name("value")) if interface.parent else []
        type_ = self.caller.type_of(TermReader().read(values[0])) if values else UNKNOWN
        type_ = type_.inner if type_.form == "pointer" else type_
        members = members_of(self.old, type_)
        is_own = type_.form == "named" and not self.old.is_own(type_) and self.old.lookup(type_.key) is not None
        is_embedding = any(member.route and self.old.public(member.origin) for member in members.by_name.values())
        return is_own and not is_embedding and not members.may_have(last_name(finding.symbol))

    def _hit(self, node: Node, use: Use, finding: Finding) -> Hit:
        hit = Hit(line=use.line, finding=finding)
        if finding.impact == "deprecation" or finding.event == "left":
            return attempted(hit, partial(self._rewrite, node, finding))
        call = _call_of(node)
        is_sure = (
            finding.kind in (shared.MEMBER_REQUIRED.id, kinds.PACKAGE_RENAMED.id) and node.type != "selector_expression"
        )
        if is_sure or (finding.kind in _OF_THE_SIGNATURE and call and self._fits(call, use) is False):
            return hit
        return Hit(line=use.line, finding=finding, doubt=MAY_MATTER)

    def _rewrite(self, node: Node, finding: Finding) -> None:
        successor = self.prover.successor_of(finding)
        if successor is None or node.type in ("composite_literal", "import_spec"):
            raise NeedsAPerson("")
        if successor.only_in_calls and not _call_of(node):
            raise NeedsAPerson("Only a call of it can be rewritten.")
        if _is_assigned(node):
            raise NeedsAPerson("Setting the old variable never set the new one.")
        if node.parent and node.parent.type == "field_declaration" and not node.parent.child_by_field_name("name"):
            raise NeedsAPerson("The embedded field would get another name.")
        if successor.is_method:
            receiver = self.caller.type_of(TermReader().read(children_of(node)[0]))
            rival = members_of(self.old, receiver.inner if receiver.form == "pointer" else receiver)
            namesake = rival.by_name.get(last_name(successor.symbol))
            if namesake and f"{namesake.origin}.{namesake.name}" != successor.symbol:
                raise NeedsAPerson("The receiver has another method of the new name.")
        self.editor.rename(node, finding.symbol, successor)

    def _fits(self, call: Node, use: Use) -> bool | None:
        """Whether a call still compiles. None where that takes a type checker."""
        before, after = _signature(self.old, use.symbol), _signature(self.new, use.symbol)
        arguments = children_of(call.child_by_field_name("arguments"))
        if before.form != "func" or after.form != "func":
            return None
        (old_parameters, old_results), (new_parameters, new_results) = before.parts, after.parts
        if len(old_results.parts) != len(new_results.parts) and _results_taken(call) not in (
            0,
            None,
            len(new_results.parts),
        ):
            return False
        may_be_several = (
            len(arguments) == 1 and arguments[0].type == "call_expression" and len(old_parameters.parts) > 1
        )
        was, now = _types_for(old_parameters, len(arguments)), _types_for(new_parameters, len(arguments))
        if may_be_several or was is None:
            return None
        if now is None:
            return False
        answers = [self._accepts(*each) for each in zip(arguments, was, now, strict=True)]
        has_same_results = unlabelled(old_results) == unlabelled(new_results) or _results_taken(call) == 0
        return False if False in answers else True if all(answers) and has_same_results else None

    def _accepts(self, argument: Node, was: Term, now: Term) -> bool | None:
        if unlabelled(was) == unlabelled(now):
            return True
        wanted = self.new.underlying(now)
        if wanted.form == "interface" and not wanted.parts:
            return True
        if any(part.form in ("parameter", "unknown") for part in walk(was, now)) or wanted.form in (
            "interface",
            "named",
        ):
            return None
        if literal := _LITERAL_TYPES.get(argument.type):
            return (wanted.form, wanted.key) == ("basic", literal)
        if argument.type in ("int_literal", "float_literal"):
            return False if wanted.form != "basic" or wanted.key in ("string", "bool") else None
        # A value of exactly the old type fits no other type that has a name.
        is_named = was.form in ("basic", "named", "pointer") and self.old.underlying(was).form not in (
            "interface",
            "named",
        )
        is_typed = argument.type in ("identifier", "selector_expression", "unary_expression", "composite_literal")
        given = self.caller.type_of(TermReader().read(argument)) if is_typed and is_named else UNKNOWN
        is_another = now.form == "basic" or self.new.named(was.key).key != now.key
        return False if unlabelled(given) == unlabelled(was) and now.form in ("basic", "named") and is_another else None


def _signature(build: Build, symbol: str) -> Term:
    owner, _, name = symbol.rpartition(".")
    if owner in build.module.paths:
        return build.written_type(site) if (site := build.lookup(symbol)) else UNKNOWN
    member = members_of(build, build.named(owner)).by_name.get(name)
    return member.type if member else UNKNOWN


def _types_for(parameters: Term, count: int) -> list[Term] | None:
    """The type that each of that many arguments must have. None if the number is wrong."""
    fixed = [each for each in parameters.parts if each.form != "variadic"]
    if count == len(fixed):
        return fixed
    is_variadic = len(fixed) < len(parameters.parts)
    return fixed + [parameters.parts[-1].inner] * (count - len(fixed)) if is_variadic and count > len(fixed) else None


def _call_of(node: Node) -> Node | None:
    parent = node.parent
    return (
        parent
        if parent and parent.type == "call_expression" and parent.child_by_field_name("function") == node
        else None
    )


def _results_taken(call: Node) -> int | None:
    """How many results the line expects of a call. None where it hands them on, however many they are."""
    holder = call.parent
    if holder is None or holder.type in ("expression_statement", "go_statement", "defer_statement"):
        return 0
    if holder.type not in ("expression_list", "argument_list") or len(children_of(holder)) > 1:
        return 1
    statement = holder.parent
    if statement and statement.type in _ASSIGNMENTS:
        return len(children_of(statement.child_by_field_name("left")))
    return len(statement.children_by_field_name("name")) if statement and statement.type == "var_spec" else None


def _is_assigned(node: Node) -> bool:
    holder = node.parent
    if holder and holder.type == "unary_expression":
        return holder.children[0].type == "&"
    return bool(
        holder
        and holder.parent
        and holder.parent.child_by_field_name("left") == holder
        and holder.type == "expression_list"
    )


def _is_asserted(type_: Node) -> bool:
    return type_.parent is not None and type_.parent.type == "var_spec"
