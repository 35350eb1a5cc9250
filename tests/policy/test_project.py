"""The rules about a project's own files, and monorepos."""

import pytest

import semver_bot
from semver_bot._cli.main import main
from tests import mux
from tests.repository import rules


@pytest.mark.parametrize(
    ("unreleased", "version", "is_too_low"),
    [
        ({}, "1.4.0.post1", False),
        ({}, "1.3.0", True),
        (mux.ADDITION, "1.4.1", True),
        (mux.ADDITION, "1.5.0.dev0", False),
        (mux.BREAK, "1.5.0", True),
        (mux.BREAK, "2.0.0", False),
    ],
)
def test_a_new_version_covers_all_changes_since_the_release(released, unreleased, version, is_too_low):
    repo = released()
    repo.commit(unreleased)
    assert rules(repo.check(mux.version(version))) == ({"version-too-low"} if is_too_low else set())


@pytest.mark.parametrize(("allow", "violated"), [("[]", {"type-firewall"}), ('["httpx"]', set())])
def test_the_firewall_stops_only_what_is_new(released, allow, violated):
    source = "import httpx, numpy, pathlib\ndef load(a: numpy.ndarray): ...\n"
    repo = released(f"[firewall]\nallow = {allow}", {"mux/web.py": source})
    assert rules(repo.check({"mux/web.py": f"{source}def get() -> httpx.Response: ..."})) == violated
    assert rules(repo.check({"mux/web.py": f"{source}def save() -> pathlib.Path: ..."})) == set()


def test_the_baseline_follows_the_api(released, capsys):
    repo = released('baseline = "api.txt"')
    assert rules(repo.check({"README": "x"})) == set()
    assert repo.check(mux.ADDITION).violations[0].paste == "semver-bot snapshot > api.txt"
    repo.write(mux.ADDITION)
    main(["snapshot", "--repo", str(repo.path)])
    snapshot = capsys.readouterr().out
    assert rules(repo.check(mux.ADDITION | {"api.txt": snapshot.replace("\n", "\r\n").encode("utf-16")})) == set()
    assert rules(repo.check({"api.txt": snapshot})) == {"baseline-stale"}


def test_a_baseline_of_format_1_stays_current(released):
    baseline = """\
        # semver-bot snapshot, format 1
        python\tmux\tmodule
        python\tmux.client\tmodule
        python\tmux.close\tclose(handle)\talso mux.client.close
        python\tmux.connect\tconnect(host, timeout=5)\talso mux.client.connect
    """
    assert released('baseline = "api.txt"').check({"api.txt": baseline}).violations == ()


def test_a_broken_policy_is_kept_out_and_can_be_mended(released):
    repo = released()
    assert rules(repo.check({mux.POLICY: "lable = 1"})) == {"policy-invalid"}
    repo.commit({mux.POLICY: "lable = 1"})
    assert repo.check({mux.POLICY: ""}).conclusion == "success"
    for edits in (mux.ADDITION, {mux.POLICY: "still = 1"}):
        with pytest.raises(semver_bot.CannotJudge, match="Did you mean `label`"):
            repo.check(edits)


def test_each_package_of_a_monorepo_has_its_own_release_and_changelog(repo):
    policy = "".join(f'[[package]]\npath = "libs/{name}"\ntag-prefix = "{name}-"\n' for name in ("a", "b"))
    policy += '[[contract]]\npath = "keys.txt"'
    files = {f"libs/{name}/{path}": text for name in "ab" for path, text in mux.RELEASED.items()}
    repo.commit(files | {mux.POLICY: policy, "keys.txt": "size"}, tag="a-v1.4.0")
    repo.git("tag", "b-0.2.0")
    entry = {"libs/b/CHANGELOG.md": mux.ENTRY["CHANGELOG.md"]}

    verdict = repo.check({"libs/a/mux/client.py": mux.BREAK["mux/client.py"]} | entry, labels=mux.LABEL)
    assert {path: (each.release, rules(each)) for path, each in verdict.packages.items()} == {
        "libs/a": ("a-v1.4.0", {"break-needs-next-major", "changelog-changed"}),
        "libs/b": ("b-0.2.0", set()),
        ".": (None, set()),
    }
    assert (verdict.next_version, verdict.changes[0].path) == ("2.0.0", "libs/a/mux/client.py")
    assert repo.check(entry, labels=mux.LABEL).conclusion == "success"
    assert "break-needs-label" in rules(repo.check({"keys.txt": ""}))


def test_a_nested_go_module_has_its_own_tags_and_shares_the_changelog(repo):
    files = {"go.mod": "module example.com/m", "sub/go.mod": "module example.com/m/sub"}
    repo.commit(files | {"m.go": "package m\n", "sub/s.go": "package sub\nfunc F() {}\n"}, tag="v1.0.0")
    repo.git("tag", "sub/v0.3.0")
    verdict = repo.check({"sub/s.go": "package sub\n"} | mux.changelog(removed="`F`"), labels=mux.LABEL)
    assert (verdict.conclusion, verdict.packages["sub"].next_version) == ("success", "0.4.0")
