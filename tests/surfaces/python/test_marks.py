"""Deprecated, internal and experimental."""

import pytest

from semver_bot._model import Deprecation
from semver_bot._surfaces.marks import is_experimental, is_internal
from tests.surfaces.python.support import api, changes, in_class, rows

WARN = "warnings.warn('Use g.', DeprecationWarning)"
F = "def f(a=1): ..."


def function(*lines):
    return "def f(a=1):\n" + "".join(f"    {line}\n" for line in lines)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (function(WARN), "Use g."),
        (function("warnings.warn(category=FutureWarning, message='Use g.')"), "Use g."),
        (function("warnings.warn(PendingDeprecationWarning('Use g.'))"), "Use g."),
        (function("text = 'Use ' + 'g.'", "warnings.warn(text, DeprecationWarning)"), "Use g."),
        (function("warnings.warn('Use %s.' % dep.x, DeprecationWarning)"), "Use %s."),
        (function("warnings.warn('Use {}.'.format(1), DeprecationWarning)"), "Use {}."),
        ("_N = 'g'\n" + function("warnings.warn(f'Use {_N}, {dep.x}.', DeprecationWarning)"), "Use g, {dep.x}."),
        (function("with dep.lock:", f" {WARN}"), "Use g."),
        ("class _Gone(DeprecationWarning): ...\n" + function("warnings.warn('Use g.', _Gone)"), "Use g."),
        (f"@deprecated('Use g.')\n{F}", "Use g."),
        (f"from warnings import deprecated as d\n@d('Use g.', category=None)\n{F}", "Use g."),
        (f"@dep.deprecated\n{F}", ""),
        (f"@dep.deprecated(details='Use g.', removed_in='2.0')\n{F}", "Use g. Will be removed in 2.0."),
        ("def _g(a=1): ...\nf = deprecated('Use g.')(_g)", "Use g."),
    ],
)
def test_deprecations_that_warn(source, message):
    assert rows(F, source) == "f deprecated"
    assert api(source).find("lib.f").deprecation == Deprecation(message, warns=True)


@pytest.mark.parametrize(
    "doc",
    [".. deprecated:: 1.2\n       Use g.", "Sums.\n\n    .. deprecated:: 1.2\n       Use g.\n\n    More.\n    "],
)
def test_a_directive_deprecates_with_no_warning(doc):
    assert api(function(f'"""{doc}"""')).find("lib.f").deprecation == Deprecation("1.2 Use g.")


@pytest.mark.parametrize(
    "source",
    [
        function("if a:", f" {WARN}"),
        function("if a: return", WARN),
        function("warnings.warn('Slow.')"),
        function("warnings.warn('Slow.', RuntimeWarning)"),
        function("warnings.warn('The `a` parameter is deprecated.', DeprecationWarning)"),
        function("def inner():", f" {WARN}"),
        function('"""Sums.', "", ":param a:", "    .. deprecated:: 1.2", '"""'),
        function('"""Sums.', "", ".. deprecated:: 1.2", "   Passing a by position.", '"""'),
        f"@overload\n@deprecated('No.')\ndef f(a: str): ...\n@overload\n{F}\n{F}",
    ],
)
def test_what_does_not_deprecate_a_function(source):
    assert api(source).find("lib.f").deprecation is None


@pytest.mark.parametrize("source", [function("dep.sunset('Use g.')"), f"@dep.sunset('Use g.')\n{F}"])
def test_a_policy_may_name_the_projects_own_warning(source):
    assert rows(F, source) == ""
    assert rows(F, source, warning_calls=("dep.sunset",)) == "f deprecated"


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("class C: ...", in_class(f"def __init__(self): {WARN}"), "C deprecated"),
        (in_class(F), "@deprecated('No.')\n" + in_class(F), "C deprecated"),
        (in_class("x = 1"), in_class("#: .. deprecated:: 2\nx = 1"), "C.x deprecated"),
        ("X = 1", "X = 1\n'.. deprecated:: 2'", "X deprecated"),
        ({"a.py": F}, {"a.py": f"{WARN}\n{F}"}, "a deprecated"),
        (function(WARN), function(WARN.replace("g.", "h.")), ""),
        (function(WARN), F, ""),
        (F, function("'@internal'"), "f made-internal"),
        (function("':meta private:'"), "", ""),
        (function("'@internal'"), F, "f added"),
        ("X = 1", "X = 1  #: :meta private:", "X made-internal"),
        (f"{F}\ng = f", f"{F}\ng = f  #: @internal", "g made-internal"),
        (in_class("def m(self): ..."), in_class("def m(self): '@internal'"), "C.m made-internal"),
        (in_class("def m(self): '@internal'"), in_class(), ""),
        (in_class("def __init__(self): '@internal'"), in_class("def __init__(self, a): '@internal'"), ""),
        ({"a.py": F}, {"a.py": f'"""@internal"""\n{F}'}, "a made-internal"),
        ({"a/__init__.py": '"""@internal"""', "a/b.py": F}, {"a/b.py": ""}, ""),
        (F, "def _f(a=1): ':meta private:'\nf = _f", ""),
    ],
)
def test_marks(old, new, expected):
    assert rows(old, new) == expected


def test_a_warning_in_getattr_deprecates_only_the_old_path():
    shim = """
        def g(a=1): ...
        def __getattr__(name):
            if name == "f":
                warnings.warn(f"{name} is now g.", DeprecationWarning)
                return g
    """
    assert [change.message for change in changes(F, shim)] == ["`f` is deprecated. f is now g.", "`g` is new."]
    assert api(shim).find("lib.f").deprecation.warns
    assert api(shim).find("lib.g").deprecation is None


def test_members_and_re_exports_inherit_marks():
    files = {"__init__.py": "from ._a import C", "_a.py": '"""@beta"""\nclass C:\n ".. deprecated:: 1"\n x = 1'}
    symbol = api(files).find("lib.C.x")
    assert (symbol.experimental, symbol.deprecation, symbol.markable) == (True, Deprecation("1"), False)


@pytest.mark.parametrize("doc", ["Write to ops@{}.", "See @{}/docs.", "The `@{}` tag.", "Use @{}.setter.", "@{}s"])
def test_a_mark_is_a_word_of_its_own(doc):
    assert not is_internal(doc.format("internal"))
    assert not is_experimental(doc.format("beta"))


@pytest.mark.parametrize(
    ("doc", "message"),
    [
        ("Sends.\n\nDeprecated:\n    Use `post`.", "Use `post`."),
        ("Sends.\n\nDeprecated: Use `post`.", "Use `post`."),
        ("Sends.\n\nDeprecated\n----------\n1.2\n    Use `post`.", "1.2 Use `post`."),
        ("Sends.\n\nArgs:\n    a: Deprecated:\n        Leave it out.", None),
    ],
)
def test_a_docstring_section_deprecates(doc, message):
    deprecation = api(f"def f(a):\n {doc!r}").find("lib.f").deprecation
    assert (deprecation and deprecation.message) == message
