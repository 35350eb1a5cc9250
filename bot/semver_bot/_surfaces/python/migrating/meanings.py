"""What a caller's expression stands for, as far as that leads to the library."""

import ast
import builtins
import copy
from collections.abc import Iterator, Sequence

from msgspec import Struct
from msgspec.structs import replace

from semver_bot._surfaces.python.migrating.items import Item
from semver_bot._surfaces.python.migrating.library import Library
from semver_bot._surfaces.python.migrating.project import Project
from semver_bot._surfaces.python.migrating.scopes import (
    Binding,
    Block,
    ImportBinding,
    Position,
    Scope,
    bindings_at,
    start_of,
)
from semver_bot._surfaces.python.reading.expressions import Def, last_word, parse_expression
from semver_bot._surfaces.python.resolving.exports import exports_of
from semver_bot._surfaces.python.resolving.targets import UNKNOWN, OwnModule
from semver_bot._surfaces.python.stdlib import standard_class, typing_name

_LITERALS = (ast.Constant, ast.JoinedStr, ast.List, ast.Tuple, ast.Set, ast.Dict, ast.ListComp, ast.DictComp)
_TRANSPARENT = ("Optional", "Annotated", "Final", "ClassVar")


class OwnClass(Struct, frozen=True):
    scope: Scope
    is_instance: bool = False
    is_super: bool = False


class OwnFile(Struct, frozen=True):
    stem: str


class OwnFunction(Struct, frozen=True):
    binding: Binding


class Foreign(Struct, frozen=True):
    """Neither the library's nor the caller's. A literal has no name."""

    name: str = ""


Thing = Item | OwnClass | OwnFile | OwnFunction | Foreign


class Meaning(Struct, frozen=True):
    thing: Thing
    is_sure: bool = True
    """False where it may also be something that is not known."""
    is_contested: bool = False
    """It may also be something that is known to be different."""
    origins: tuple[Block, ...] = ()
    """Where it was bound on its way here."""

    def leading_to(self, thing: Thing | None) -> "Meaning | None":
        return None if thing is None else replace(self, thing=thing)

    def then(self, other: "Meaning | None") -> "Meaning | None":
        """The other meaning, with the doubts of this one too."""
        if other is None:
            return None
        is_sure, is_contested = self.is_sure and other.is_sure, self.is_contested or other.is_contested
        return Meaning(other.thing, is_sure, is_contested, self.origins + other.origins)


class Meanings:
    def __init__(self, library: Library, project: Project) -> None:
        self.library = library
        self.project = project
        self._of_bindings: dict[Binding, Meaning | None] = {}
        self._of_nodes: dict[tuple[ast.AST, Block], Meaning | None] = {}
        self._ancestries: dict[Scope, list[Thing]] = {}

    def of(self, node: ast.AST | None, block: Block) -> Meaning | None:
        if node is None:
            return None
        if (node, block) not in self._of_nodes:
            self._of_nodes[node, block] = self._work_out(node, block)
        return self._of_nodes[node, block]

    def item(self, node: ast.AST | None, block: Block) -> Item | None:
        meaning = self.of(node, block)
        return meaning.thing if meaning and isinstance(meaning.thing, Item) else None

    def _work_out(self, node: ast.AST, block: Block) -> Meaning | None:
        match node:
            case ast.Name():
                return self._of_name(node.id, block, start_of(node))
            case ast.Attribute():
                owner = self.of(node.value, block)
                return owner and owner.then(self.member(owner.thing, node.attr))
            case ast.Call():
                return self._of_call(node, block)
            case ast.Await() | ast.NamedExpr():
                return self.of(node.value, block)
            case ast.IfExp() | ast.BoolOp():
                choices = node.values if isinstance(node, ast.BoolOp) else [node.body, node.orelse]
                return _one_of([self.of(choice, block) for choice in choices if not _is_none(choice)])
            case ast.Subscript():  # `Pool[int]` is the class.
                generic = self.of(node.value, block)
                return generic if generic and (_is_class(generic.thing) or isinstance(generic.thing, Foreign)) else None
        return Meaning(Foreign()) if isinstance(node, _LITERALS) else None

    def _of_name(self, name: str, block: Block, position: Position) -> Meaning | None:
        if bindings := bindings_at(name, block, position):
            return self._of_all(bindings)
        if star := self.star_bringing(name, block.scope.file.top.scope):
            source = self.of_binding(star)
            return source and source.then(self.member(source.thing, name))
        return Meaning(Foreign(f"builtins.{name}")) if hasattr(builtins, name) else None

    def star_bringing(self, name: str, module: Scope) -> Binding | None:
        """The `import *` that gave the name, with the old version."""
        for star in reversed(module.bindings.get("*", ())):
            source = self.of_binding(star)
            match source and source.thing:
                case Item(old=OwnModule(name=imported)) as item:
                    exports = exports_of(self.library.old, imported)
                    is_brought = name in exports.listed if exports.is_closed else not name.startswith("_")
                    if is_brought and self.library.member(item, name).old not in (None, UNKNOWN):
                        return star
                case OwnFile() as file if self.bindings_in(file, name):
                    return star
        return None

    def _of_all(self, bindings: Sequence[Binding]) -> Meaning | None:
        meanings = []
        for binding in [each for each in bindings if each.block.role != "typing"] or bindings:
            meaning = self.of_binding(binding)
            is_stand_in = binding.block.role == "handler" and meaning and not isinstance(meaning.thing, Item)
            if not (binding.sort == "value" and _is_none(binding.node)):
                meanings.append(None if is_stand_in and len(bindings) > 1 else meaning)
        return _one_of(meanings)

    def of_binding(self, binding: Binding) -> Meaning | None:
        if binding not in self._of_bindings:
            self._of_bindings[binding] = None  # What a circle of assignments sees.
            meaning = self._bound_by(binding)
            if meaning and isinstance(meaning.thing, Item) and binding.block.outer:
                meaning = replace(meaning, origins=(*meaning.origins, binding.block))
            self._of_bindings[binding] = meaning
        return self._of_bindings[binding]

    def _bound_by(self, binding: Binding) -> Meaning | None:
        node, block = binding.node, binding.block
        match binding.sort:
            case "import" if isinstance(binding, ImportBinding):
                return self._imported(binding)
            case "value":
                return self.of(node, block)
            case "annotation" if isinstance(node, ast.expr):
                is_of_a_parameter = block.outer and block.cause is None and binding.position < start_of(node)
                return self._instance_of(node, block.outer if is_of_a_parameter and block.outer else block)
            case "entered":
                return self._entered(self.of(node, block))
            case "function":
                return Meaning(OwnFunction(binding))
            case "class" | "cls" | "self" if node:
                return Meaning(OwnClass(block.scope.file.classes[node], is_instance=binding.sort == "self"))
        return None

    def _imported(self, binding: ImportBinding) -> Meaning | None:
        if not binding.is_from and not binding.alias.asname:
            return Meaning(self._module(binding.block.scope.file.path, binding.name))
        module = self.module_named_by(binding)
        return self.member(module, binding.alias.name) if binding.is_from and binding.name != "*" else Meaning(module)

    def module_named_by(self, binding: ImportBinding) -> Thing:
        statement, importer = binding.statement, binding.block.scope.file.path
        if not isinstance(statement, ast.ImportFrom):
            return self._module(importer, binding.alias.name)
        if statement.level:
            return OwnFile(self.project.source_of(binding) or "")
        return self._module(importer, statement.module or "")

    def _module(self, importer: str, name: str) -> Thing:
        stem = self.project.imported(importer, name)
        # A namespace package may hold the caller's modules beside the library's.
        if name.partition(".")[0] in self.library.top_names and (stem is None or name in self.library.old.modules):
            return self.library.module(name)
        return Foreign(name) if stem is None else OwnFile(stem)

    def member(self, owner: Thing, name: str) -> Meaning | None:
        if isinstance(owner, Item):
            return Meaning(self.library.member(owner, name))
        if isinstance(owner, Foreign):
            return Meaning(Foreign(f"{owner.name}.{name}")) if owner.name else None
        if bindings := self.bindings_in(owner, name):
            return self._of_member(bindings)
        if isinstance(owner, OwnFile):
            return Meaning(OwnFile(f"{owner.stem}/{name}")) if self.project.path_of(f"{owner.stem}/{name}") else None
        return self._inherited(owner, name) if isinstance(owner, OwnClass) else None

    def _of_member(self, bindings: Sequence[Binding]) -> Meaning | None:
        getter = bindings[0].node
        if isinstance(getter, Def) and any("property" in last_word(each) for each in getter.decorator_list):
            return self._instance_of(getter.returns, bindings[0].block)
        return self._of_all(bindings)

    def bindings_in(self, owner: Thing, name: str) -> Sequence[Binding]:
        """Where one of the caller's own modules or classes binds the name."""
        if isinstance(owner, OwnFile):
            path = self.project.path_of(owner.stem)
            file = self.project.file(path) if path else None
            return file.top.scope.bindings.get(name, ()) if file else ()
        if not isinstance(owner, OwnClass):
            return ()
        for ancestor in self.ancestry(owner.scope)[owner.is_super :]:
            if isinstance(ancestor, OwnClass):
                if found := [*ancestor.scope.bindings.get(name, ()), *ancestor.scope.attributes.get(name, ())]:
                    return found
            elif isinstance(ancestor, Item) and self.library.member(ancestor, name).new not in (None, UNKNOWN):
                break
        return ()

    def _inherited(self, cls: OwnClass, name: str) -> Meaning | None:
        """A base that cannot be read may stand before the library's, or make up for what that lost."""
        has_rival = False
        found: Item | None = None
        for base in self.ancestry(cls.scope):
            if isinstance(base, Item):
                holder = self.library.instance_of(base) if cls.is_instance else base
                member = self.library.member(holder, name)
                if member.new not in (None, UNKNOWN):
                    return Meaning(member, is_contested=has_rival)
                found = found or (member if member.old else None)
            elif isinstance(base, Foreign):
                has_rival |= may_supply(base, name)
            elif isinstance(base, OwnClass):
                has_rival |= "__getattr__" in base.scope.bindings and not name.startswith("__")
        return Meaning(found, is_contested=has_rival) if found else None

    def ancestry(self, cls: Scope) -> list[Thing]:
        """The class, then its bases and theirs. A base that is not known is a `Foreign` with no name."""
        if cls not in self._ancestries:
            self._ancestries[cls] = []
            self._ancestries[cls] = [*reversed(dict.fromkeys(reversed([OwnClass(cls), *self._bases(cls)])))]
        return self._ancestries[cls]

    def _bases(self, cls: Scope) -> Iterator[Thing]:
        assert isinstance(cls.node, ast.ClassDef)
        assert cls.block
        for node in cls.node.bases:
            base = self.of(node, cls.block)
            if base is None or base.is_contested or not (_is_class(base.thing) or isinstance(base.thing, Foreign)):
                yield Foreign()
            else:
                yield from self.ancestry(base.thing.scope) if isinstance(base.thing, OwnClass) else [base.thing]

    def _of_call(self, call: ast.Call, block: Block) -> Meaning | None:
        callee = self.of(call.func, block)
        if callee is None:
            return None
        match callee.thing:
            case Item() as item:
                return callee.leading_to(self.library.result_of(item))
            case OwnClass(scope=scope, is_instance=False):
                return callee.leading_to(OwnClass(scope, is_instance=True))
            case OwnFunction(
                binding=Binding(node=ast.FunctionDef(returns=result) | ast.AsyncFunctionDef(returns=result))
            ):
                return callee.then(self._instance_of(result, callee.thing.binding.block))
            case Foreign(name="builtins.super"):
                cls = next((each.scope for each in block.chain() if each.scope.is_class), None)
                is_own = cls and (not call.args or last_word(call.args[0]) == getattr(cls.node, "name", ""))
                return Meaning(OwnClass(cls, is_instance=True, is_super=True)) if cls and is_own else None
            case Foreign(name=name) if typing_name(name) == "cast" and call.args:
                return self._instance_of(call.args[0], block)
        return None

    def _instance_of(self, annotation: ast.expr | None, block: Block) -> Meaning | None:
        match annotation:
            case ast.Constant(value=str(text)):
                return self._instance_of(_placed(text, annotation), block)
            case ast.BinOp(left=left, right=right):
                return _one_of([self._instance_of(each, block) for each in (left, right) if not _is_none(each)])
            case ast.Subscript(slice=inner) if last_word(annotation) in _TRANSPARENT:
                return self._instance_of(inner.elts[0] if isinstance(inner, ast.Tuple) and inner.elts else inner, block)
            case ast.Subscript(slice=ast.Tuple(elts=choices)) if last_word(annotation) == "Union":
                return _one_of([self._instance_of(each, block) for each in choices if not _is_none(each)])
        cls = self.of(annotation, block)
        if cls and isinstance(cls.thing, Item):
            return cls.leading_to(self.library.instance_of(cls.thing) if cls.thing.is_class else None)
        if cls and isinstance(cls.thing, OwnClass):
            return cls.leading_to(OwnClass(cls.thing.scope, is_instance=True))
        is_told = cls and isinstance(cls.thing, Foreign) and not typing_name(cls.thing.name)
        return Meaning(Foreign()) if is_told else None

    def _entered(self, manager: Meaning | None) -> Meaning | None:
        """What `with` binds, where the method that gives it says so."""
        for name in ("__enter__", "__aenter__") if manager else ():
            method = manager and self.member(manager.thing, name)
            if (
                manager
                and method
                and isinstance(method.thing, Item)
                and (result := self.library.result_of(method.thing))
            ):
                return manager if result is method.thing.owner else manager.leading_to(result)
        return None


def may_supply(base: Foreign, name: str) -> bool:
    if typing_name(base.name) or base.name == "abc.ABC":
        return False
    known = standard_class(base.name) if base.name else None
    return known is None or any(name in vars(each) for each in known.__mro__[:-1])


def _one_of(choices: Sequence[Meaning | None]) -> Meaning | None:
    known = [choice for choice in choices if choice]
    if len(choices) == 1 or not known:
        return known[0] if known else None
    first = next((each for each in known if isinstance(each.thing, Item)), known[0])
    is_contested = any(each.is_contested or _identity(each.thing) != _identity(first.thing) for each in known)
    is_sure = not is_contested and all(choice and choice.is_sure for choice in choices)
    return Meaning(first.thing, is_sure, is_contested, min((each.origins for each in known), key=len))


def _identity(thing: Thing) -> object:
    return (thing.old, thing.new, thing.is_instance) if isinstance(thing, Item) else thing


def _is_class(thing: Thing) -> bool:
    return thing.is_class if isinstance(thing, Item) else isinstance(thing, OwnClass) and not thing.is_instance


def _is_none(node: ast.AST | None) -> bool:
    return isinstance(node, ast.Constant) and node.value is None


def _placed(text: str, string: ast.expr) -> ast.expr:
    """A quoted annotation, as nodes of its own that stand where the string does."""
    node = copy.deepcopy(parse_expression(text))
    for part in ast.walk(node):
        ast.copy_location(part, string)
    return node
