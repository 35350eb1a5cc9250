"""Whether a caller already copes with both versions where it uses the library."""

import ast
import re
from collections.abc import Iterator, Sequence
from typing import Literal

from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.python.migrating.items import Item
from semver_bot._surfaces.python.migrating.meanings import Meanings, OwnFile
from semver_bot._surfaces.python.migrating.scopes import Binding, Block, ImportBinding, bindings_at, start_of
from semver_bot._surfaces.python.reading.expressions import Def, head_of, last_word, statements_in, string_of
from semver_bot._surfaces.python.reading.records import Function
from semver_bot._surfaces.python.resolving.targets import Definition

Error = Literal["ModuleNotFoundError", "ImportError", "AttributeError", "TypeError"]
"""What the use would raise."""

_BROAD = {"Exception", "BaseException"}
_IMPORT_ERRORS = ("ImportError", "ModuleNotFoundError")
_LOOKS_INSIDE = {"signature", "getfullargspec", "getargspec", "dir", "vars", "co_varnames", "__dict__"}
_ASKS_THE_INSTALLER = lazy_pattern(r"(?i)version|get_distribution|find_spec")
_MAX_NAMES_FOLLOWED = 5


class Guards:
    def __init__(self, meanings: Meanings) -> None:
        self._meanings = meanings
        self._library = meanings.library
        names = "|".join(re.escape(name.strip("_")) for name in sorted(self._library.top_names))
        self._flag = re.compile(rf"(?i)(?:{names})_?(?:version|(?:[a-z]{{1,3}}_?)?\d)")
        self._tests: dict[ast.AST, bool] = {}

    def cover(self, block: Block, error: Error, name: str) -> bool:
        """Whether a use of the name in this block is guarded."""
        is_running = True  # A `try` around a `def` catches nothing that the function raises.
        for each in block.chain():
            if self.is_alternative(each, error) or (each.role == "branch" and _asks_for(each.cause, name)):
                return True
            if is_running and _catches(each, error):
                return True
            is_running &= not (each.cause is None and isinstance(each.scope.node, Def | ast.Lambda))
        return False

    def is_alternative(self, block: Block, error: Error = "ImportError") -> bool:
        """Whether the block is one of several, between which the library's version decides."""
        cause = block.cause
        if block.role == "branch" and cause:
            return self._tests_the_version(cause, block, _MAX_NAMES_FOLLOWED)
        if not (block.role in ("handler", "else") and isinstance(cause, ast.Try | ast.TryStar)):
            return False
        attempt = self._imports_in(cause, block)
        if block.role == "handler" and any(map(self._surely_fails, attempt)):
            return False  # With the new version, this is the code that runs.
        if block.role == "handler" and attempt and (error in _IMPORT_ERRORS or any(map(self._is_own, attempt))):
            return True
        return self._probes(cause, block)

    def _is_own(self, binding: ImportBinding) -> bool:
        return isinstance(self._meanings.module_named_by(binding), Item)

    def _imports_in(self, attempt: ast.Try | ast.TryStar, block: Block) -> list[ImportBinding]:
        statements = set(statements_in(attempt.body))
        return [binding for binding in block.scope.file.imports if binding.statement in statements]

    def _surely_fails(self, binding: ImportBinding) -> bool:
        """Another package may offer the library under its own path, as in `other.packages.lib`."""
        words = binding.path.split(".")
        start = next((position for position, word in enumerate(words) if word in self._library.top_names), len(words))
        return any(self._library.at(".".join(words[start:end])).is_gone for end in range(start + 1, len(words) + 1))

    def _probes(self, attempt: ast.Try | ast.TryStar, block: Block) -> bool:
        """Whether the body of a `try` uses something that only one version has, or that takes other arguments."""
        imports = filter(self._is_own, self._imports_in(attempt, block))
        if any(_differs(self._library.at(each.path)) for each in imports):
            return True
        caught = {name for handler in attempt.handlers for name in _caught_by(handler)}
        for node in (node for statement in attempt.body for node in ast.walk(statement)):
            if isinstance(node, ast.Attribute) and caught & {"AttributeError", *_BROAD}:
                item = self._meanings.item(node, block)
                if item and (_differs(item) or ("AttributeError" in caught and block.role == "handler")):
                    return True
            elif isinstance(node, ast.Call) and "TypeError" in caught and self._meanings.item(node.func, block):
                return True
        return False

    def _tests_the_version(self, test: ast.AST, block: Block, budget: int) -> bool:
        if test not in self._tests:
            self._tests[test] = False
            nodes = (node for node in ast.walk(test) if isinstance(node, ast.Name | ast.Attribute | ast.Call))
            self._tests[test] = any(self._tells_the_version(node, block, budget) for node in nodes)
        return self._tests[test]

    def _tells_the_version(self, node: ast.Name | ast.Attribute | ast.Call, block: Block, budget: int) -> bool:
        word = last_word(node) or getattr(node, "attr", "")
        if isinstance(node, ast.Call):
            return self._inspects(node, word, block)
        if self._flag.search(word):
            return True
        if item := self._meanings.item(node, block):
            is_at_the_top = not item.is_member and not item.is_instance
            if word in _LOOKS_INSIDE or (is_at_the_top and "version" in item.name.lower()):
                return True
        return budget > 0 and any(self._is_flag(each, budget - 1) for each in self._bindings_of(node, block))

    def _inspects(self, call: ast.Call, word: str, block: Block) -> bool:
        if not call.args:
            return False
        subject = self._meanings.of(call.args[0], block)
        if word in ("hasattr", "getattr") and subject and (name := next(map(string_of, call.args[1:]), None)):
            member = self._meanings.member(subject.thing, name)
            item = member.thing if member else None
            return isinstance(item, Item) and (_differs(item) or not _is_state(item))
        is_of_the_library = subject is not None and isinstance(subject.thing, Item)
        if _ASKS_THE_INSTALLER.search(word):
            return is_of_the_library or (string_of(call.args[0]) or "0")[0].isalpha()
        return is_of_the_library and word in _LOOKS_INSIDE

    def _is_flag(self, binding: Binding, budget: int) -> bool:
        """Whether what a name is bound to depends on the version."""
        block, node = binding.block, binding.node
        if isinstance(node, ast.Constant) or binding.sort == "import":
            if block.role in ("try", "handler", "else") and isinstance(block.cause, ast.Try):
                # Where the file surely has the library, a `try` can only be asking which version that is.
                has_it = any(self._is_own(each) for each in block.scope.file.imports if each.block.outer is None)
                is_asked = has_it and any(map(self._is_own, self._imports_in(block.cause, block)))
                return is_asked or self._probes(block.cause, block)
            if block.role == "branch" and self.is_alternative(block):
                return True
        if isinstance(binding, ImportBinding):
            stem = self._meanings.project.source_of(binding)
            sources = self._meanings.bindings_in(OwnFile(stem), binding.alias.name) if stem and budget else ()
            return any(self._is_flag(each, budget - 1) for each in sources)
        node = binding.value or node
        is_short = not isinstance(node, Def) or len(node.body) <= _MAX_NAMES_FOLLOWED
        is_followed = binding.sort in ("value", "annotation", "function") and is_short
        return is_followed and node is not None and self._tests_the_version(node, block, budget)

    def _bindings_of(self, node: ast.Name | ast.Attribute, block: Block) -> Sequence[Binding]:
        if isinstance(node, ast.Name):
            return bindings_at(node.id, block, start_of(node))
        owner = self._meanings.of(node.value, block)
        return self._meanings.bindings_in(owner.thing, node.attr) if owner else ()


def _is_state(item: Item) -> bool:
    """Whether an instance may have it or not, whatever the version."""
    return item.is_member and not (isinstance(item.new, Definition) and isinstance(item.new.declared, Function))


def _differs(item: Item) -> bool:
    return item.old is None or item.new is None


def _asks_for(test: ast.AST | None, name: str) -> bool:
    calls = (node for node in ast.walk(test) if isinstance(node, ast.Call)) if test else ()
    return any(head_of(call) in ("hasattr", "getattr") and name in map(string_of, call.args) for call in calls)


def _catches(block: Block, error: Error) -> bool:
    exact = {error, "ImportError"} if error == "ModuleNotFoundError" else {error}
    if block.role == "with" and isinstance(block.cause, ast.With | ast.AsyncWith):
        named = {last_word(node) for node in ast.walk(block.cause.items[0]) if isinstance(node, ast.Name)}
        return not named.isdisjoint(exact | _BROAD)
    if not (block.role == "try" and isinstance(block.cause, ast.Try | ast.TryStar)):
        return False
    # A broad handler around much code is there for other faults, and would only hide this one.
    catching = exact | _BROAD if error in _IMPORT_ERRORS or len(block.cause.body) == 1 else exact
    handler = next((each for each in block.cause.handlers if not catching.isdisjoint(_caught_by(each))), None)
    return handler is not None and not isinstance(handler.body[-1], ast.Raise)


def _caught_by(handler: ast.ExceptHandler) -> Iterator[str]:
    if handler.type is None:
        yield "BaseException"
    else:
        yield from map(last_word, getattr(handler.type, "elts", [handler.type]))
