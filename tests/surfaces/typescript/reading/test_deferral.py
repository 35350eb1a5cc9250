import pytest

from semver_bot._cache import Cache
from semver_bot._errors import Unreadable
from semver_bot._surfaces.interface import Settings
from semver_bot._surfaces.typescript.api import TypeScriptApi
from semver_bot._surfaces.typescript.reading import deferral, module
from tests.surfaces.support import tree_of
from tests.surfaces.typescript.affected.programs import edit_of_a_program
from tests.surfaces.typescript.support import api, changes, manifest, package, sides

FIRST = "export {};\n"


def take_every_file_for_large(monkeypatch):
    monkeypatch.setattr(deferral, "LARGE_FILE", 0)
    monkeypatch.setattr(deferral, "_STATEMENTS_PER_SECTION", 1)


def assert_deferral_changes_nothing(old, new, monkeypatch):
    def results():
        return changes(old, new), list(api(new).symbols())

    whole = results()
    take_every_file_for_large(monkeypatch)
    assert results() == whole


@pytest.mark.parametrize("seed", range(60))
def test_random_programs_read_the_same_in_parts(seed, monkeypatch):
    assert_deferral_changes_nothing(*edit_of_a_program(seed, is_plain=seed % 2), monkeypatch)


@pytest.mark.parametrize(
    "source",
    [
        "\n\n«→/** @deprecated */»\nexport function f() {}\n// The end.\n",
        "«export function f(a: 1): void;→»\nexport function f(a: 2): void;\nexport function f(a) {}",
        "«export →»function f() {}\nexport class C { «m() {}→» }",
        "export function f() {}\n«f.retries = 3;→»",
        "export class C {}\nexport namespace C { «export type O = 1;→» }",
        "type Hidden = «1→2»;\nexport function f(a: Hidden) {}",
        "«→type Date = 1;»\nexport function f(a: Date) {}",
        "function f(«→a: 1») {}\nexport { f as g }\nexport function h() {} export default f",
        "export const a = `\n;\nexport function no() {}\n`;\n«export const b = 1;→»",
        "export const a = 1\nexport function f() {}\n(run)(); «export const b = 1;→»",
    ],
)
def test_statements_that_bear_on_each_other(source, monkeypatch):
    assert_deferral_changes_nothing(*sides(FIRST + source), monkeypatch)


@pytest.mark.parametrize("first", ["export type A = 1;", "import 'dep';", "export {};", "type A = 1;«→export {};»"])
def test_a_large_declaration_file_may_export_all_it_declares(first, monkeypatch):
    source = f"{first}\nexport type B = 1;\ninterface Kept {{}}\n«declare function f(): void;→»"
    files = {"package.json": manifest(types="a.d.ts"), "a.d.ts": source}
    assert_deferral_changes_nothing(*sides(files), monkeypatch)


def test_a_large_script_declares_globals(monkeypatch):
    files = {"package.json": manifest(types="a.d.ts"), "a.d.ts": "declare let a;\n«declare function f(): void;→»"}
    assert_deferral_changes_nothing(*sides(files), monkeypatch)


@pytest.mark.parametrize("faulty", ["export function f( {", f"export type T = {'[' * 300}{']' * 300};"])
def test_a_fault_in_a_large_file_is_named(faulty, monkeypatch):
    take_every_file_for_large(monkeypatch)
    with pytest.raises(Unreadable, match=r"src/index\.ts"):
        changes(FIRST, FIRST + faulty)


def test_only_what_an_edit_concerns_is_read(monkeypatch):
    read = []

    def read_deferred(tree, path, name, statements, original=module.read_deferred):
        read.append(name)
        return original(tree, path, name, statements)

    take_every_file_for_large(monkeypatch)
    monkeypatch.setattr(module, "read_deferred", read_deferred)
    source = FIRST + "".join(f"export function f{number} («→{'a: 1' * (number == 7)}») {{}}\n" for number in range(50))
    old, new = (TypeScriptApi(tree_of(package(side)), Settings(), Cache()) for side in sides(source))
    assert [change.symbol for change in new.changes_since(old)] == ["pkg.f7"]
    assert read == ["f7", "f7"]
