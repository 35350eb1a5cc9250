import pytest

from semver_bot._policy.file import InvalidPolicy, PolicyFile, policy_file
from semver_bot._policy.schema import Policy
from tests import mux
from tests.surfaces.support import tree_of


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("mode = ", "is not valid TOML"),
        ("next_major_branches = []", "unknown key `next_major_branches`. Did you mean `next-major-branches`?"),
        ("[changelog]\nskip_label = ''", "unknown key `changelog.skip_label`. Did you mean `skip-label`?"),
        ("[[tier]]\nsymbols = []\nbreaks = 'none'", "unknown key `tier.breaks`. Did you mean `break`?"),
        ("[firewall]\nalow = []", "Did you mean `allow`?"),
        ("[rules]\nbreak-need-label = 'off'", "Did you mean `break-needs-label`?"),
        (
            "[rules]\nbreak-needs-label = 'no'",
            "`rules.break-needs-label` cannot be 'no'. Choose from: error, off, warn.",
        ),
        ("[impact]\ndefault-change = 'notice'", "Did you mean `default-changed`?"),
        ("next-major-branches = 'next'", "`next-major-branches`: expected a list, got a string."),
        ("[deprecation]\nminor-releases = -1", "`deprecation.minor-releases`: expected `int` >= 0."),
    ],
)
def test_an_error_names_the_file_the_key_and_the_nearest_valid_one(text, message):
    with pytest.raises(InvalidPolicy) as error:
        PolicyFile("the.toml", text).parse()
    assert str(error.value).startswith("the.toml")
    assert message in str(error.value)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_any_encoding_and_line_ending_reads_alike(encoding):
    tree = tree_of({mux.POLICY: '# Policy\r\nlabel = "brèche"\r\n'.encode(encoding)})
    assert policy_file(tree).parse() == Policy(label="brèche")


def test_pyproject_holds_the_policy_where_there_is_no_file_of_its_own():
    pyproject = {"pyproject.toml": '[tool.semver-bot]\nlabel = "a"'}
    assert policy_file(tree_of(pyproject)).parse().label == "a"
    assert policy_file(tree_of(pyproject | {mux.POLICY: 'label = "b"'})).parse().label == "b"
    assert policy_file(tree_of(pyproject | {".github/SemVer.toml": 'label = "c"'})).parse().label == "c"
    assert policy_file(tree_of({"pyproject.toml": "not even TOML"})).parse() == Policy()
