"""Random modules, most of which would not compile: no input may crash, and shortcuts must not change the answer."""

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.surfaces.go.support import api, changes

names = st.sampled_from(["A", "B", "c"])
references = names | st.sampled_from(["sub.A", "sub.B", "core.A", "core.B", "dep.A"])
types = st.builds("{}{}".format, st.sampled_from(["", "", "*", "[]"]), references | st.sampled_from(["int", "error"]))
members = st.sampled_from(["M", "N", "m"])
definitions = st.one_of(
    types,
    st.builds("= {}".format, types),
    st.builds("struct{{ {}; {} {} }}".format, references, members, types),
    st.builds("interface{{ {}; {}() {} }}".format, references, members, types),
)
declarations = st.one_of(
    st.builds("func ({}{}) {}() {}".format, st.sampled_from(["", "*"]), names, members, types),
    st.builds("func G[T {}]()".format, references),
    st.builds("var V = {}F()".format, st.sampled_from(["", "sub.", "core."])),
    st.builds("const K {} = {}".format, references, st.integers(0, 1)),
)
sources = st.builds(
    lambda a, b, c, function, rest: [f"type A {a}", f"type B {b}", f"type c {c}", function, *rest],
    *[definitions] * 3,
    st.builds("func F({}) {}".format, types, types),
    st.lists(declarations, max_size=4, unique_by=lambda text: tuple(text.replace("*", "").split()[:2])),
)


@settings(max_examples=120, derandomize=True, deadline=None)
@given(st.data())
def test_any_edit_is_judged_as_by_the_full_comparison(data):
    lines = {path: data.draw(sources) for path in ("lib.go", "sub/a.go", "internal/core/a.go")}
    path = data.draw(st.sampled_from(sorted(lines)))
    position = data.draw(st.integers(0, len(lines[path]) - 1))
    edited = list(lines[path])
    edited[position] = f"type {'ABc'[position]} {data.draw(definitions)}" if position < 3 else ""
    old, new = ({path: "\n".join(each) for path, each in files.items()} for files in (lines, lines | {path: edited}))
    found = changes(old, new)
    known = {symbol.name for files in (old, new) for symbol in api(files).symbols()}
    assert all(change.symbol in known for change in found if change.kind == "removed" and change.owner is None)


@settings(max_examples=30, derandomize=True, deadline=None)
@given(sources, st.randoms(use_true_random=False))
def test_moving_declarations_between_files_changes_nothing(lines, random):
    shuffled = random.sample(lines, len(lines))
    assert changes("\n".join(lines), {"a.go": "\n".join(shuffled[:2]), "b.go": "\n".join(shuffled[2:])}) == []
