"""Whether one use of something that is still there is hit by the way in which it changed."""

import ast
from collections.abc import Iterator
from dataclasses import dataclass, field

from semver_bot._findings import Finding
from semver_bot._surfaces import kinds as shared
from semver_bot._surfaces.migrating.interface import MAY_MATTER, Hit, NeedsAPerson
from semver_bot._surfaces.python import kinds
from semver_bot._surfaces.python.comparing.callables import refusals_among
from semver_bot._surfaces.python.migrating.calls import Argument, Arguments, Clash, arguments_of, bind, clashes, form_of
from semver_bot._surfaces.python.migrating.editor import Editor
from semver_bot._surfaces.python.migrating.items import Item
from semver_bot._surfaces.python.migrating.meanings import Meaning, Meanings, OwnClass
from semver_bot._surfaces.python.migrating.rewrites import rearranged
from semver_bot._surfaces.python.migrating.scopes import Site, bindings_at, call_of, start_of
from semver_bot._surfaces.python.migrating.subclasses import inherited_constructor
from semver_bot._surfaces.python.reading.expressions import Def, head_of, string_of
from semver_bot._surfaces.python.resolving.decorators import is_property, needs_instance
from semver_bot._surfaces.python.resolving.targets import Definition, is_class

_ABOUT_THE_VALUE = {kind.id for kind in (shared.ENUM_VALUE_CHANGED, shared.TYPE_CHANGED)}
_ABOUT_THE_RESULT = {kind.id for kind in (shared.RETURN_TYPE_CHANGED, kinds.TUPLE_RESIZED)}


@dataclass
class Usage:
    meanings: Meanings
    site: Site
    meaning: Meaning
    item: Item
    skipped: int = 0
    """1 where the call gives the instance as an argument, as in `Base.method(self)`."""
    own_keywords: frozenset[str] | None = None
    """Where the caller's own constructor hands its `**options` on: those that it keeps."""
    _pinned: list[str] = field(default_factory=list)
    _needs_a_person: bool = False
    _is_rewritten: bool = False

    @classmethod
    def at(cls, meanings: Meanings, site: Site, meaning: Meaning) -> "Usage | None":
        """None unless it is of the library's, and has changed."""
        thing = meaning.thing
        if isinstance(thing, OwnClass) and not thing.is_instance and call_of(site):
            found = inherited_constructor(meanings, thing)
            if found and meanings.library.changes(found.base):
                return cls(meanings, site, meaning, found.base, own_keywords=found.own_keywords)
        if not isinstance(thing, Item) or not meanings.library.changes(thing):
            return None
        is_unbound = isinstance(thing.old, Definition) and not is_class(thing.old) and needs_instance(thing.old)
        return cls(meanings, site, meaning, thing, int(is_unbound and bool(thing.owner and thing.owner.is_class)))

    def hits(self) -> list[Hit]:
        findings = self.meanings.library.changes(self.item)
        arguments = self._arguments()
        hits = [hit for finding in findings if (hit := self._hit_by(finding, arguments))]
        self._needs_a_person = any(not hit.doubt and hit.finding.impact == "breaking" for hit in hits)
        return [*hits, *self._binding_hits(findings, arguments)] if arguments else hits

    def rewrite(self, editor: Editor) -> None:
        """One edit serves all the hits of a call."""
        old, new, call = form_of(self.item.old), form_of(self.item.new), call_of(self.site)
        if self._is_rewritten:
            return
        if self._needs_a_person or self.own_keywords is not None or old is None or new is None or call is None:
            raise NeedsAPerson("")
        template = rearranged(self.meanings.library, old, new, call, self.skipped, self._pinned)
        if not self.meaning.is_sure:
            raise NeedsAPerson("This may also be something that is not the library's.")
        editor.rebuild(self.site, call, template)
        self._is_rewritten = True

    def _arguments(self) -> Arguments | None:
        """None where it is not called. A decorator is called with what it decorates."""
        node, parent = self.site.node, self.site.parent
        if isinstance(parent, Def | ast.ClassDef) and node in parent.decorator_list:
            return Arguments([Argument(0, None, node, self.site.line)])
        if (call := call_of(self.site)) is None:
            return None
        written = arguments_of(call)
        unpacked = (each for keyword in call.keywords if not keyword.arg for each in self._options_in(keyword.value))
        given = [*written.given[self.skipped :], *unpacked]
        if (kept := self.own_keywords) is not None:
            return Arguments([each for each in given if each.keyword and each.keyword not in kept], has_more=True)
        return Arguments(given, written.has_more)

    def _options_in(self, options: ast.expr) -> Iterator[Argument]:
        """The keywords behind `**options`, where that is a plain dictionary which nothing else touches."""
        if isinstance(options, ast.Name):
            bindings = bindings_at(options.id, self.site.block, start_of(options))
            uses = (
                each
                for each in self.site.block.scope.file.names[options.id]
                if each.block.scope is self.site.block.scope
            )
            if len(bindings) != 1 or not all(isinstance(each.parent, ast.Call) for each in uses):
                return
            options = bindings[0].value or (bindings[0].node if isinstance(bindings[0].node, ast.expr) else options)
        if isinstance(options, ast.Dict):
            pairs = zip(options.keys, options.values, strict=True)
            yield from (
                Argument(-1, string_of(key), value, key.lineno) for key, value in pairs if key and string_of(key)
            )
        elif isinstance(options, ast.Call) and head_of(options) == "dict":
            yield from (Argument(-1, each.arg, each.value, each.lineno) for each in options.keywords if each.arg)

    def _hit_by(self, finding: Finding, arguments: Arguments | None) -> Hit | None:
        """For a change that is not to the parameters."""
        is_called, parent = arguments is not None, self.site.parent
        is_assigned = not self.site.is_read
        is_a_base = isinstance(parent, ast.ClassDef) and self.site.node in parent.bases
        if finding.kind == shared.KIND_CHANGED.id and isinstance(old := self.item.old, Definition):
            is_tested = isinstance(parent, ast.Call) and head_of(parent) in ("isinstance", "issubclass")
            was_data = is_property(old) or not form_of(old)
            is_hit = (is_a_base or is_tested) if is_class(old) else not is_called if was_data else is_called
            return Hit(line=self.site.line, finding=finding) if is_hit and not is_assigned else None
        is_hit = {
            kinds.ASYNC_CHANGED.id: is_called,
            kinds.NEEDS_INSTANCE.id: is_called and bool(self.item.owner and self.item.owner.is_class),
            shared.MADE_READ_ONLY.id: is_assigned,
        }.get(finding.kind, False)
        if is_hit:
            return Hit(line=self.site.line, finding=finding)
        may_be_hit = finding.kind in _ABOUT_THE_VALUE or (is_called and finding.kind in _ABOUT_THE_RESULT)
        may_be_hit |= is_a_base and finding.kind == shared.MADE_FINAL.id
        return Hit(line=self.site.line, finding=finding, doubt=MAY_MATTER) if may_be_hit else None

    def _binding_hits(self, findings: list[Finding], arguments: Arguments) -> Iterator[Hit]:
        old, new = form_of(self.item.old), form_of(self.item.new)
        if old is None or new is None or (bound := bind(old, arguments)) is None:
            return
        found = list(clashes(old, new, arguments))
        has_lost_an_argument = any(clash.kind != shared.PARAMETER_REQUIRED.id for clash in found)
        for clash in found:
            is_named = any(each.name == clash.parameter and not each.is_variadic for each in old.parameters)
            is_an_echo = has_lost_an_argument and clash.line is None
            if finding := _behind(clash, findings, is_an_echo=is_an_echo, is_named=is_named):
                yield Hit(line=clash.line or self.site.line, finding=finding)
        given = {each.name: argument.line for each, argument in zip(bound, arguments.given, strict=True)}
        retyped = {each.parts[0] for each in findings if each.kind == shared.PARAMETER_TYPE_CHANGED.id and each.parts}
        going = dict(new.home.declared.marks.deprecated_parts)
        for finding in (each for each in findings if each.parts):
            name = finding.parts[0]
            if name in going and name not in given:
                continue  # The parameter is on its way out, and its default only tells that it was not given.
            if finding.kind == shared.DEFAULT_CHANGED.id and name not in given:
                self._pinned.append(name)
                self._needs_a_person |= name in retyped
                yield Hit(
                    line=self.site.line, finding=finding, doubt="This call may give it." if arguments.has_more else ""
                )
            elif name in given and (finding.kind == shared.PARAMETER_TYPE_CHANGED.id or name in going):
                yield Hit(line=given[name], finding=finding, doubt=MAY_MATTER)


def _behind(clash: Clash, findings: list[Finding], *, is_an_echo: bool, is_named: bool) -> Finding | None:
    """The comparison has the last word, since it knows the shims and decorators that make up for a change."""
    refusals = [each for each in refusals_among(findings) if not is_an_echo or each.kind == clash.kind]
    candidates = [each for each in refusals if clash.parameter in each.parts]
    candidates += (each for each in findings if each.impact == "notice" and clash.parameter in each.parts)
    # One parameter that comes or goes shifts all those after it, and is reported for them.
    if clash.kind == kinds.PARAMETER_MOVED.id and is_named:
        candidates += (each for each in refusals if each.kind in (shared.PARAMETER_REMOVED.id, clash.kind))
    return next(iter(candidates), None)
