import pytest

from semver_bot._errors import Unreadable
from semver_bot._languages.manifests import commented_json, dig
from semver_bot._languages.python.manifests import setup_cfg, wheel_file
from semver_bot._languages.registry import separate_packages
from tests.surfaces.support import tree_of


def test_digging_through_another_shape_finds_nothing():
    document = {"a": {"b": 1}, "c": [2]}
    assert [dig(document, "a", "b"), dig(document, "a", "b", "c"), dig(document, "c", "d")] == [1, None, None]


def test_json_may_have_comments_and_trailing_commas_outside_its_texts():
    text = '// Head\n{"url": "http://a/*b*/", /* one\ntwo */ "list": ["\\",]",],}'
    assert commented_json(tree_of({"a.json": text}), "a.json") == {"url": "http://a/*b*/", "list": ['",]']}


@pytest.mark.parametrize(
    ("text", "cause"), [('{"a": "b', "truncated"), ("[" * 100_000, "nesting")], ids=["cut", "deep"]
)
def test_broken_json_is_refused_by_name(text, cause):
    with pytest.raises(Unreadable, match=rf"a\.json .*{cause}"):
        commented_json(tree_of({"a.json": text}), "a.json")


def test_a_broken_setup_cfg_is_refused_by_name():
    with pytest.raises(Unreadable, match=r"setup\.cfg .*no section headers"):
        setup_cfg(tree_of({"setup.cfg": "version = 1"}))


def test_only_a_wheel_s_own_metadata_counts():
    files = {"lib/vendor/dep-1.dist-info/METADATA": "", "lib-1.dist-info/METADATA": ""}
    assert wheel_file(tree_of(files), "METADATA") == "lib-1.dist-info/METADATA"


def test_nested_go_modules_are_those_of_either_tree_that_others_can_import():
    folders = ("otel", "internal/tools", "a/testdata/b", "_examples", ".ci")
    old, new = tree_of({f"{folder}/go.mod": "" for folder in folders}), tree_of({"go.mod": "", "grpc/v2/go.mod": ""})
    assert [package.folder for package in separate_packages(old, new)] == ["grpc/v2", "otel"]
