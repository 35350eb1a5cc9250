"""The fields that unnamed structs have gained."""

from semver_bot._surfaces.go.reading.terms import Term, is_exported

_HOLDERS = {"pointer", "slice", "array", "map", "field"}


class Growth:
    """Callers reach such a struct through the value that holds it. One in a signature they must spell out."""

    def __init__(self, old: Term, new: Term) -> None:
        self.fields: list[str] = []
        self.breaks_literals = False
        """Whether a struct grew whose fields were all exported."""
        self.new_without_it = self._trimmed(old, new)

    def _trimmed(self, old: Term, new: Term) -> Term:
        if old.form != new.form:
            return new
        if old.form in _HOLDERS:
            return new.with_parts((*new.parts[:-1], self._trimmed(old.inner, new.inner)))
        # Callers do spell the empty struct, as in `seen[key] = struct{}{}`.
        if old.form != "struct" or not old.parts:
            return new
        old_fields = {field.key: field for field in old.parts}
        if gained := [field.key for field in new.parts if field.key not in old_fields]:
            self.fields += gained
            self.breaks_literals |= all(map(is_exported, old_fields))
        kept = [field for field in new.parts if field.key in old_fields]
        return new.with_parts([self._trimmed(old_fields[field.key], field) for field in kept])
