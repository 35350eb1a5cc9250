"""Whether a type of the old version and one of the new are the same type to a caller."""

from collections.abc import Sequence

from msgspec import Struct

from semver_bot._languages.go.go_mod import without_major
from semver_bot._surfaces.go.reading.terms import Term, is_exported, unify, without_pointer
from semver_bot._surfaces.go.resolving.build import Build
from semver_bot._surfaces.go.resolving.exposure import Role, exposed_types
from semver_bot._surfaces.go.resolving.members import Answer, all_of, members_of
from semver_bot._surfaces.go.resolving.standard import is_standard, standard_type


class Pair(Struct, frozen=True):
    """A hidden type, and what stands in its place. Callers know it only by its members, which are yet to compare."""

    old: Term
    new: Term
    role: Role
    behind_pointer: bool


class Versions:
    """Two versions of a module, as the callers of one of its packages see them."""

    def __init__(self, old: Build, new: Build, import_path: str) -> None:
        self.old = old
        self.new = new
        self.import_path = import_path
        self.pairs: list[Pair] = []
        """Those that `same` has met."""

    def reversed(self) -> "Versions":
        return Versions(self.new, self.old, self.import_path)

    def same(self, old: Term, new: Term, role: Role, behind_pointer: bool = False) -> Answer:
        if "unknown" in {old.form, new.form}:
            return True if old == new else None
        if old.form != new.form and self._is_replaced_token(token := without_pointer(old)):
            self.pairs.append(Pair(token.with_parts(()), without_pointer(new), role, "pointer" in {old.form, new.form}))
            return True
        if old.form == "named":
            return self._same_named(old, new, role, behind_pointer)
        if old.form != new.form:
            return False
        match old.form:
            case "func":
                parameters = self.same(old.parts[0], new.parts[0], "parameter")
                return all_of([parameters, self.same(old.inner, new.inner, role)])
            case "struct":
                return self._same_struct(old, new, role)
            case "interface":
                return self._same_interface(old, new, role)
            case "pointer":
                return self.same(old.inner, new.inner, role, behind_pointer=True)
        return old.key == new.key and self.all_same(old.parts, new.parts, role)

    def all_same(self, old: Sequence[Term], new: Sequence[Term], role: Role) -> Answer:
        return len(old) == len(new) and all_of([self.same(*pair, role) for pair in zip(old, new, strict=True)])

    def _same_named(self, old: Term, new: Term, role: Role, behind_pointer: bool) -> Answer:
        bound: dict[str, Term] = {}
        if (new.form, new.key) == ("named", old.key) or self._is_renamed(old, new) or _are_standard_aliases(old, new):
            arguments = new.parts
        elif unify(self.new.named(old.key), new, bound):  # The old name is now an alias.
            arguments = tuple(bound[position] for position in sorted(bound))
        else:
            return None if self._may_be_aliases(old, new) else False
        if self.old.is_hidden(old):
            # The declarations are compared, not these instances, of which a generic type may have no end.
            generic = new.with_parts(()) if new.form == "named" and arguments == new.parts else new
            self.pairs.append(Pair(old.with_parts(()), generic, role, behind_pointer))
        return self.all_same(old.parts, arguments, role)

    def _is_renamed(self, old: Term, new: Term) -> bool:
        if new.form != "named" or not self.old.is_own(old) or self.new.public(old.key):
            return False
        if self.old.public(old.key):
            # The old name's removal is the one cause, and has its own row.
            return self.new.is_own(new) and not self.old.lookup(new.key)
        return not self._is_still_exposed(old)

    def _is_still_exposed(self, hidden: Term) -> bool:
        key = hidden.key
        return bool(self.new.public(key) or (self.new.lookup(key) and key in exposed_types(self.new, self.import_path)))

    def _is_replaced_token(self, old: Term) -> bool:
        return self.is_token(old) and not self._is_still_exposed(old)

    def is_token(self, old: Term) -> bool:
        """Whether callers can neither name the type nor make a value of it: they only pass on what they were given."""
        if not self.old.is_hidden(old):
            return False
        underlying = self.old.underlying(old)
        if underlying.form == "interface":
            return bool(members_of(self.old, old).unexported_methods)
        return underlying.form == "struct" or self.is_sealed_function(underlying)

    def is_sealed_function(self, old: Term) -> bool:
        """Such as `func(*options)`, which callers can neither write nor usefully call."""
        parameters = map(without_pointer, old.parts[0].parts if old.form == "func" else ())
        hidden = (each for each in parameters if self.old.is_hidden(each))
        return any(not exposed_types(self.old, self.import_path).get(each.key) for each in hidden)

    def _may_be_aliases(self, old: Term, new: Term) -> bool:
        """A dependency that moves a type often leaves an alias behind, but never across its major versions."""
        if new.form != "named" or self.old.is_own(old) or self.new.is_own(new):
            return False
        if _unversioned(old.package) == _unversioned(new.package):
            return False
        if is_standard(old.package) != is_standard(new.package):
            return old.name == new.name
        return not is_standard(old.package)

    def _same_struct(self, old: Term, new: Term, role: Role) -> Answer:
        if all(is_exported(field.key) for field in old.parts):
            same_tags = [field.label for field in old.parts] == [field.label for field in new.parts]
            return same_tags and self.all_same(old.parts, new.parts, role)
        # Callers cannot spell this type, so they depend on its exported fields alone.
        fields = {field.key: field for field in new.parts}
        exported = [field for field in old.parts if is_exported(field.key)]
        return all_of([field.key in fields and self.same(field, fields[field.key], role) for field in exported])

    def _same_interface(self, old: Term, new: Term, role: Role) -> Answer:
        if not old.parts and not new.parts:
            return True
        before, after = members_of(self.old, old), members_of(self.new, new)
        if before.unseen.keys() != after.unseen.keys():
            may_have_same_names = before.names is None or after.names is None or before.names == after.names
            return None if may_have_same_names else False
        names = list(before.by_name)
        return before.by_name.keys() == after.by_name.keys() and self.all_same(
            [before.by_name[name].type for name in names], [after.by_name[name].type for name in names], role
        )


def _are_standard_aliases(old: Term, new: Term) -> bool:
    known = standard_type(old.key)
    return known is not None and known == standard_type(new.key)


def _unversioned(import_path: str) -> str:
    return "".join(without_major(f"/{word}") for word in import_path.split("/"))
