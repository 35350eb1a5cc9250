"""What a comment says of a declaration. The marks mean the same in every language."""

from collections.abc import Iterable

from msgspec import Struct

from semver_bot._patterns import lazy_pattern
from semver_bot._text import has_word, one_line

_CODE_SAMPLE = lazy_pattern(r"(?ms)^[ \t]*(```|~~~).*?(?:^[ \t]*\1|\Z)|^[ \t]*(?:>>>|\.\.\.) [^\n]*")
_LITERAL_BLOCK = lazy_pattern(
    r"(?m)^([ \t]*+)(?:\.\. (?:code|code-block|sourcecode)::.*|[^\s.].*::)\n(?:\1[ \t].*\n?|[ \t]*\n)++"
)
_INTERNAL = lazy_pattern(r"(?<![\w`@.])@internal(?![\w/-]|\.\w)|(?<!`):meta private:")
_EXPERIMENTAL = lazy_pattern(r"(?<![\w`@.])@(?:experimental|alpha|beta)(?![\w/-]|\.\w)")
_WORDS_THAT_SEAL = ("@sealed", "implement", "methods", "members", "grow")
"""Each way of saying it has one of these."""
_SEALED = lazy_pattern(r"""(?ix)
      (?<![\w`@.]) @sealed (?![\w/-])
    | \b (?:do\ not|don't|must\ not|should\ not|never) \ implement \ (?:this|it)\b
    | \b (?:not|never) \ (?:(?:meant|intended|designed|supposed)\ to\ )? be \ implemented \ (?:by|outside|externally)
    | \b (?:not|never) \ (?:meant|intended|designed|supposed) \ to\ be\ implemented
    | \b (?:methods|members) \ (?:may|might|can|could|will) \ (?:(?!not|never)\w+\ )? be \ added
    | \b implemented \ (?:only\ )? by \ [^.]{1,60}? \ (?:not|never) \ by \ (?:users|callers|clients|consumers|you)
    | \b (?:interface|protocol|type|it) \ (?:may|might|can|will) \ (?:grow|gain\ (?:new\ |more\ )?(?:methods|members))
    | \b (?:may|might|right\ to) \ add \ (?:new\ |more\ )? (?:methods|members)
""")


class Marks(Struct, frozen=True, array_like=True, omit_defaults=True, gc=False):
    deprecation: str | None = None
    """The message of a deprecation, which may be empty. None where there is no such mark."""
    internal: bool = False
    experimental: bool = False
    sealed: bool = False
    calls: tuple[str, ...] | None = None
    """What a deprecated thing calls, since one of them may warn. None if it runs no code, and so cannot."""
    deprecated_parts: tuple[tuple[str, str], ...] = ()
    """The name and the message of each parameter that is deprecated on its own."""

    def within(self, parent: "Marks") -> "Marks":
        """These marks, with those that the parent passes down."""
        if parent == UNMARKED:
            return self
        return Marks(
            deprecation=parent.deprecation if self.deprecation is None else self.deprecation,
            internal=self.internal or parent.internal,
            experimental=self.experimental or parent.experimental,
            sealed=self.sealed or parent.sealed,
            calls=self.calls,
            deprecated_parts=self.deprecated_parts,
        )


UNMARKED = Marks()


def without_code(doc: str) -> str:
    """The comment's own words. A sample of code in it marks nothing."""
    return _LITERAL_BLOCK.sub("", _CODE_SAMPLE.sub("", doc))


def is_internal(doc: str) -> bool:
    return ("@internal" in doc or ":meta" in doc) and _INTERNAL.search(without_code(doc)) is not None


def is_experimental(doc: str) -> bool:
    return "@" in doc and _EXPERIMENTAL.search(without_code(doc)) is not None


def is_sealed(doc: str) -> bool:
    """Whether a type's comment tells callers not to implement it, or that it may grow."""
    lowered = doc.lower()
    has_a_word = any(word in lowered for word in _WORDS_THAT_SEAL)
    return has_a_word and _SEALED.search(one_line(without_code(doc))) is not None


def parts_deprecated_in(notes: Iterable[str], parameters: Iterable[str]) -> tuple[tuple[str, str], ...]:
    """The parameters that a declaration's own comments or warnings call deprecated, each with the note that does."""
    remarks = [one_line(note) for note in notes if "deprecat" in note.lower()]
    found = {name: remark for name in parameters for remark in remarks if has_word(remark, name)} if remarks else {}
    return tuple(found.items())
