import pytest

from semver_bot._cache import Cache
from semver_bot._errors import Unreadable
from semver_bot._surfaces.go.api import GoApi
from semver_bot._surfaces.interface import Settings
from tests.surfaces.go.support import changes, module, rows
from tests.surfaces.support import snapshots_of, tree_of

F, G = "func F() {}", "func G() {}"
ROOT = {"lib.go": G}


@pytest.mark.parametrize(
    "path",
    [
        "a_test.go",
        "_a.go",
        ".a.go",
        "a_zos.go",
        "a_sparc64.go",
        "internal/a.go",
        "sub/internal/x/a.go",
        "vendor/x/a.go",
        "sub/testdata/a.go",
        "examples/a.go",
        "_tools/a.go",
    ],
)
def test_files_that_are_not_public(path):
    assert rows(ROOT | {path: F}, ROOT) == ""


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ({"internals/a.go": F}, {}, "internals removed"),
        ({"sub/a.go": "func init() {}"}, {}, "sub removed"),
        ({"sub/doc.go": ""}, {}, ""),
        ({}, {"sub/a.go": F}, "sub added"),
        ({}, {"sub/a.go": "func f() {}"}, ""),
        ({"sub/a.go": F}, {"sub/a.go": f"package main\n{F}"}, "sub removed"),
        ({"sub/a.go": F, "sub/go.mod": "module x.org/y"}, {"sub/go.mod": "module x.org/y"}, ""),
        ({"sub/a.go": F}, {"sub/a.go": F, "sub/go.mod": "module example.com/lib/sub"}, "sub undecided"),
        ({"a.v1/a.go": f"package a\n{F}"}, {"a.v1/a.go": "package a"}, "a.v1.F removed"),
        ({"go.mod": None, "a.go": F}, {}, "F removed"),
        ({"a.go": F}, {"go.mod": None}, "F removed"),
        ({}, {"go.mod": 'module "example.com/lib/v3" // next\n'}, ""),
        ({}, {"go.mod": "module (\n\texample.com/lib\n)\n"}, ""),
        ({}, {"go.mod": "module example.com/renamed"}, "lib package-renamed"),
    ],
)
def test_packages(old, new, expected):
    assert rows(ROOT | old, ROOT | new) == expected


@pytest.mark.parametrize(
    ("files", "symbols"),
    [
        ({"go.mod": "module gopkg.in/yaml.v3"}, ["gopkg.in/yaml.F", "gopkg.in/yaml/sub.F"]),
        ({"go.mod": "module std", "lib.go": None}, ["sub.F"]),
        ({"go.mod": None}, ["lib.F", "lib/sub.F"]),
        ({"go.mod": None, "pyproject.toml": ""}, []),
    ],
)
def test_symbols_start_with_the_module(files, symbols):
    old, new = ({"lib.go": text, "sub/a.go": text} | files for text in (F + "\n" + G, G))
    assert [change.symbol for change in changes(old, new)] == symbols


def test_a_folder_with_no_go_mod_gives_its_name():
    old, new = (tree_of({"kits/rpc/a.go": f"package a\n{text}"}).subtree("kits/rpc") for text in (F, ""))
    before, after = (GoApi(tree, Settings(), Cache()) for tree in (old, new))
    assert [change.symbol for change in after.changes_since(before)] == ["rpc.F"]


def test_own_imports_are_recognised_without_a_go_mod():
    files = {"go.mod": None, "lib.go": "type T = core.T"}
    old, new = (files | {"internal/core/a.go": f"type T struct{{ {field} int }}"} for field in "Aa")
    assert rows(old, new) == "lib.T.A removed"


def test_a_package_is_imported_by_its_clause_not_its_folder():
    user = {"lib.go": 'import "example.com/lib/internal/v1"\ntype T = wire.T'}
    old, new = (user | {"internal/v1/a.go": f"package wire\ntype T struct{{ {name} int }}"} for name in "Aa")
    assert rows(old, new) == "T.A removed"


def test_an_alias_of_an_earlier_major_version_is_no_cycle():
    old = {"go.mod": "module example.com/lib/v2", "lib.go": "type T int"}
    assert rows(old, old | {"lib.go": 'import v1 "example.com/lib"\ntype T = v1.T'}) == "T undecided"


@pytest.mark.parametrize(
    ("path", "constraint", "lost_on"),
    [
        ("a.go", "//go:build go1.18 && (cgo || !gc)", None),
        ("a.go", "//go:build !purego", None),
        ("a.go", "//go:build unix || !unix", None),
        ("linux.go", "", None),
        ("a_unix.go", "", None),
        ("a.go", "//go:build ignore", ""),
        ("a.go", "// +build linux,debug", ""),
        ("a.go", "//go:build !windows", " (on windows)"),
        ("a.go", "//go:build !(js || plan9)", " (on plan9, js)"),
        ("a.go", "// +build !linux !arm\n// +build !ios", " (on linux/arm, android/arm, ios)"),
        ("a.go", "//go:build !arm", " (on linux/arm, freebsd/arm, netbsd/arm, openbsd/arm and 2 more)"),
        ("a_darwin.go", "", " (on every platform but darwin, ios)"),
        ("a_windows_386.go", "", " (on every platform but windows/386)"),
        ("a_wasm.pb.go", "", " (on every platform but js, wasip1)"),
    ],
)
def test_build_constraints(path, constraint, lost_on):
    found = changes(ROOT | {"a.go": F}, ROOT | {path: f"{constraint}\n\npackage lib\n{F}"})
    assert [change.message for change in found] == ([] if lost_on is None else [f"`F` is removed{lost_on}."])


def test_each_platform_has_its_own_meaning_of_a_name():
    shared = {"a.go": "func Open() handle", "a_other.go": "//go:build !windows\ntype handle = int"}
    [change] = changes(*(shared | {"a_windows.go": f"type handle = {each}"} for each in ("int", "uintptr")))
    assert change.message == "`Open` now returns `uintptr`, not `int` (on windows)."


def test_a_package_that_leaves_a_platform_is_one_change():
    assert rows({"a.go": f"{F}\n{G}"}, {"a_linux.go": f"{F}\n{G}"}) == "lib removed"


@pytest.mark.parametrize(
    "source",
    [
        "func F() { x := }",
        "func F() {}\nvar v = func() { if }",
        "func F() { _ = new(1 + 2) }",
        "func F() {}\nconst (a = 1)",
        b"\xef\xbb\xbfpackage lib\r\nfunc F() {}",
        "package lib\nfunc F() {}".encode("utf-16"),
        "func F() {}\nconst s = " + " + ".join(['"x"'] * 3000),
        "func F() {}\nvar data = []byte{\n" + f"\t{'0x1f, ' * 15}0x8b,\n" * 3 + "}",
    ],
    ids=range(8),
)
def test_odd_source_that_is_still_readable(source):
    assert rows(f"{F}\n{G}", {"lib.go": source}) == "G removed"


@pytest.mark.parametrize(
    "source",
    [
        "func F( {}",
        f"func F() {{\n\tif true {{\n}}\n{G}",
        f"{F}\nx := 1",
        b"",
        "var V " + "*" * 300 + "int",
        "type A0 = int\n" + "".join(f"type A{n + 1} = map[A{n}]A{n}\n" for n in range(60)),
    ],
    ids=range(6),
)
def test_a_newly_unreadable_file_stops_the_verdict(source):
    with pytest.raises(Unreadable, match=r"lib\.go"):
        changes(f"{F}\n{G}", {"lib.go": source})


def test_an_edit_to_a_file_that_stays_too_deep_is_no_pass():
    deep = f"type T {'[]' * 300}int\n"
    with pytest.raises(Unreadable, match=r"lib\.go"):
        snapshots_of("go", module(deep + F), module(deep)).changes("base")


def test_a_go_mod_with_no_module_stops_the_verdict():
    with pytest.raises(Unreadable, match=r"go\.mod"):
        changes(F, {"go.mod": "go 1.22", "lib.go": F})


def test_a_fault_in_an_unchanged_declaration_blocks_nothing():
    fault = "\ntype Future struct { A int? }\n"
    assert rows(F + fault + G, F + fault) == "G removed"


def test_repairing_a_file_is_no_change():
    assert snapshots_of("go", module(f"func F( {{}}\n{G}"), module(f"{F}\n{G}")).changes("base") == []


def test_a_fault_in_a_hidden_package_matters_only_if_it_is_needed():
    old, new = ({"internal/core/a.go": text} for text in ("type T int", "type T struct {"))
    assert rows(ROOT | old, ROOT | new) == ""
    assert rows(ROOT, ROOT | {"cmd/x/main.go": "package main\nfunc main( {"}) == ""
    with pytest.raises(Unreadable, match="core"):
        changes(old | {"lib.go": "type T = core.T"}, new | {"lib.go": "type T = core.T"})


def test_a_long_chain_of_constants_is_no_crash():
    chain = "".join(f"const c{n + 1} = c{n} + 1\n" for n in range(1000))
    assert rows(f"const c0 = 0\n{chain}", f"const c0 = 0\n{chain}const C = c1000") == "C added"


def test_records_survive_the_disk_cache(tmp_path):
    tree = tree_of(module("// Deprecated: gone.\ntype T[K any] struct{ A map[string]K }\nconst C = 1 << 2"))
    first, second = (list(GoApi(tree, Settings(), Cache(tmp_path)).symbols()) for _ in range(2))
    assert first == second
