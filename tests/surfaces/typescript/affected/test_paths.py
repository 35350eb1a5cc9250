import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from semver_bot._cache import Cache
from semver_bot._surfaces.interface import Settings
from semver_bot._surfaces.typescript.api import TypeScriptApi
from semver_bot._surfaces.typescript.reading import module
from tests.surfaces.support import tree_of
from tests.surfaces.typescript.affected.programs import edit_of_a_program
from tests.surfaces.typescript.support import changes, package, sides

LEAVES = ["string", "1", "'a'", "null", "any", "unknown", "never", "Date", "Foreign", "A", "B", "C", "typeof value"]
FORMS = [
    "({0} | {1})",
    "({0} & {1})",
    "({0})[]",
    "[{0}, ({1})?]",
    "{{ a: {0}; b?: {1} }}",
    "((a: {0}) => {1})",
    "Promise<{0}>",
    "Partial<{0}>",
    "Record<{0}, {1}>",
    "Box<{0}>",
    "(keyof {0})",
    "({0})[{1}]",
    "({0} extends {1} ? 1 : 2)",
]
TYPES = st.recursive(
    st.sampled_from(LEAVES), lambda inner: st.builds(str.format, st.sampled_from(FORMS), inner, inner), max_leaves=4
)
REEXPORTS = st.sampled_from(["", "export * from './b';", "export { B as D } from './b';", "export * as b from './b';"])
QUICK = settings(derandomize=True, max_examples=40, deadline=None, database=None)


def library(reexport, a, b, c, taken, given_back):
    imports = "import { Foreign } from 'dep'; import { A, value } from './a'; import { B, C, Box } from './b';"
    return {
        "src/index.ts": f"{imports} {reexport} export declare function f(a: {taken}): {given_back};",
        "src/a.ts": f"{imports} export type A = {a}; export declare const value: {c};",
        "src/b.ts": f"{imports} export interface B {{ b: {b} }} export class C {{ c: {c} }} export type Box<T> = [T];",
    }


@QUICK
@given(st.tuples(REEXPORTS, *[TYPES] * 5), st.tuples(REEXPORTS, *[TYPES] * 5), st.sets(st.integers(0, 5), max_size=2))
def test_following_the_diff_finds_what_comparing_everything_does(old, other, edited):
    new = [other[at] if at in edited else part for at, part in enumerate(old)]
    found = changes(library(*old), library(*new))
    assert len(set(found)) == len(found)


@QUICK
@given(TYPES, TYPES)
def test_widening_a_parameter_and_narrowing_a_result_never_break(kept, other):
    wide = f"{kept} | {other}"
    assert not [
        change
        for change in changes(library("", "1", "1", "1", kept, wide), library("", "1", "1", "1", wide, kept))
        if change.impact == "breaking"
    ]


@pytest.mark.parametrize("seed", range(150))
def test_the_quick_comparison_equals_the_full_one_however_the_code_is_written(seed):
    def summary(found):
        return [(change.paths, change.kind) for change in found]

    plain, respelled = (edit_of_a_program(seed, is_plain=is_plain) for is_plain in (True, False))
    # `changes` holds the quick comparison to the full one.
    assert summary(changes(*respelled)) == summary(changes(*plain))


def parsed_for(files, monkeypatch, cache, focus=None):
    parsed = []

    def read_module(tree, path, cache, *, reads_jsdoc, read=module.read_module):
        parsed.append(path)
        return read(tree, path, cache, reads_jsdoc=reads_jsdoc)

    monkeypatch.setattr(module, "read_module", read_module)
    old, new = (TypeScriptApi(tree_of(package(side)), Settings(), cache) for side in sides(files))
    return [change.symbol for change in new.changes_since(old, focus)], set(parsed)


def many_files(edit):
    files = {f"src/m{n}.ts": f"import {{ T0 }} from './m0'; export function f{n}() {{}}" for n in range(1, 20)}
    index = "".join(f"export * from './m{n}';" for n in range(20))
    return files | {"src/index.ts": index, "src/m0.ts": f"export type T0 = 1; {edit}"}


def test_an_edit_to_a_body_reads_that_file_alone(monkeypatch):
    assert parsed_for(many_files("export function f0() { «a→b»(); }"), monkeypatch, Cache()) == ([], {"src/m0.ts"})


def test_a_break_reads_only_the_files_that_export_it_and_reads_them_once(monkeypatch, tmp_path):
    files = many_files("export function f0(«→a: 1») {}")
    assert parsed_for(files, monkeypatch, Cache(tmp_path)) == (["pkg.f0"], {"src/index.ts", "src/m0.ts"})
    assert parsed_for(files, monkeypatch, Cache(tmp_path)) == (["pkg.f0"], set())
