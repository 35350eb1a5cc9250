"""Generated signatures and types. `changes` also holds each tree against itself and the full comparison."""

import inspect
from itertools import combinations

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.surfaces.python.support import changes


@st.composite
def signatures(draw):
    names = draw(st.lists(st.sampled_from("abc"), unique=True))
    slash, star, first_default = (draw(st.integers(0, len(names))) for _ in range(3))
    slash, star = sorted((slash, star))
    parts = [f"{name}=0" if position >= first_default else name for position, name in enumerate(names)]
    rest = ["*rest"] if draw(st.booleans()) else ["*"] * (star < len(names))
    options = ["**options"] * draw(st.booleans())
    return ", ".join([*parts[:slash], *["/"] * (slash > 0), *parts[slash:star], *rest, *parts[star:], *options])


def binding_calls(parameters):
    """Each call that binds, with the parameter that each of its arguments lands in."""
    signature = inspect.signature(eval(f"lambda {parameters}: None"))
    found = {}
    for count in range(5):
        for keywords in (chosen for size in range(5) for chosen in combinations("abcz", size)):
            try:
                bound = signature.bind(*range(count), **{name: name for name in keywords})
            except TypeError:
                continue
            found[count, keywords] = {value: name for name, value in bound.arguments.items() if value in range(count)}
    return found


@settings(max_examples=80, derandomize=True, deadline=None)
@given(signatures(), signatures())
def test_the_call_comparison_agrees_with_signature_bind(old, new):
    before, after = binding_calls(old), binding_calls(new)
    # A caller does not pass, through `**options`, a name that the library has now taken for itself.
    taken = set(inspect.signature(eval(f"lambda {new}: 0")).parameters) - named_by_keyword(old)
    calls = [call for call in before if taken.isdisjoint(call[1])]
    kinds = {change.kind for change in changes(f"def f({old}): ...", f"def f({new}): ...") if change.example}
    if any(call not in after for call in calls):
        assert kinds
    elif (
        all(before[call] == after[call] for call in calls)
        and "a" in old
        and named_by_keyword(old) <= named_by_keyword(new)
    ):
        assert not kinds


def named_by_keyword(parameters):
    signature = inspect.signature(eval(f"lambda {parameters}: 0"))
    return {name for name, p in signature.parameters.items() if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)}


types = st.recursive(
    st.sampled_from(["int", "bool", "str", "None", "Any", "object", "A", "B", "T", "dep.X", "Literal[1]", "()", "..."]),
    lambda inner: st.one_of(
        st.builds("{}[{}]".format, st.sampled_from(["list", "Sequence", "type", "Optional", "Literal", "A"]), inner),
        st.builds("{}[{}, {}]".format, st.sampled_from(["tuple", "dict", "Union", "Callable"]), inner, inner),
        st.builds("Callable[[{}], {}]".format, inner, inner),
    ),
    max_leaves=4,
)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(types, types)
def test_a_wider_input_and_a_narrower_result_never_break(one, other):
    def impacts(old, new):
        sources = (f"T = TypeVar('T')\nclass A: ...\nclass B(A): ...\ndef f{each}: ..." for each in (old, new))
        return {change.impact for change in changes(*sources)}

    wider = f"Union[{other}, {one}]"
    assert impacts(f"(a: {one}) -> {wider}", f"(a: {wider}) -> {one}") == set()
    assert impacts(f"(a: {one}) -> {one}", f"(a: {other}) -> {other}") <= {"breaking", "notice"}
