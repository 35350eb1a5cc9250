import pytest

from semver_bot import _yaml
from semver_bot._errors import Unreadable
from tests.surfaces.support import tree_of


def load(text):
    return _yaml.load(tree_of({"a.yml": text}), "a.yml")


def doubling(levels, form):
    return "n0: &n0 {a: 1}\n" + "".join(f"n{i + 1}: &n{i + 1} {form.format(f'*n{i}')}\n" for i in range(levels))


@pytest.mark.parametrize(
    ("text", "documents"),
    [
        ("", []),
        ("a: [1, 2.5, true, ~, x]\n---\nb: 2", [{"a": [1, 2.5, True, None, "x"]}, {"b": 2}]),
        ("on: 1\n1.10: 2\n? [a]\n: 3", [{"on": 1, "1.10": 2, "['a']": 3}]),
        ("a: &a {x: 1, y: 1}\nb: {<<: *a, y: 2}", [{"a": {"x": 1, "y": 1}, "b": {"x": 1, "y": 2}}]),
        ("a: !Ref b\nc: !!python/object/apply:len [d]\ne: !set {f: 1}", [{"a": "b", "c": ["d"], "e": {"f": 1}}]),
        ("[2020-13-45, !!int x, !!bool y, =]", [["2020-13-45", "x", "y", "="]]),
        ("a: é".encode("utf-16"), [{"a": "é"}]),
    ],
)
def test_documents_are_plain_data(text, documents):
    assert load(text) == documents


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        pytest.param(doubling(40, "[{0}, {0}]"), "alias expansion limit", id="doubling lists"),
        pytest.param(doubling(40, "{{<<: [{0}, {0}]}}"), "alias expansion limit", id="doubling merges"),
        pytest.param("&a [*a]", "alias expansion limit", id="alias in its own anchor"),
        pytest.param("[" * 100_000, "nesting limit", id="brackets"),
        pytest.param("[" * 201 + "]" * 201, "nesting limit", id="just past the limit"),
        pytest.param(doubling(300, "[{0}]"), "nesting limit", id="nesting through aliases"),
        ("a: 1\nb: [\n", "line 3"),
        ("a: *missing", "line 1"),
        ("key: value \x01", "unacceptable character"),
    ],
)
def test_refusals_name_the_file_and_the_cause(text, cause):
    with pytest.raises(Unreadable, match=rf"a\.yml .*{cause}"):
        load(text)


def test_nesting_up_to_the_limit_is_read():
    assert load("[" * 200 + "]" * 200)
