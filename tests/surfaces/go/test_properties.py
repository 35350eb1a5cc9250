"""No module may crash the comparison, and no short cut or way of writing may change its answer."""

from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from semver_bot._surfaces.go.reading import sections
from semver_bot._surfaces.go.reading.records import Section
from semver_bot._surfaces.go.reading.source_file import read_section
from tests.surfaces.go.programs import declarations, edits, plainly, written_at_random
from tests.surfaces.go.support import api, changes
from tests.surfaces.support import tree_of

seeds = st.integers(0, 2**32)


@pytest.fixture(autouse=True, scope="module")
def small_sections():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sections, "_DECLARATIONS_PER_SECTION", 2)
        yield


def summary(found):
    return sorted((change.symbol, change.impact, change.message) for change in found)


@settings(max_examples=80, derandomize=True, deadline=None)
@given(edits(), seeds)
def test_the_quick_comparison_equals_the_full_one_however_the_module_is_written(edit, seed):
    # `changes` makes both comparisons. A file that the edit leaves alone is written the same way twice.
    old, new = (
        {path: written_at_random(path, lines, Random(f"{seed} {path}")) for path, lines in files.items()}
        for files in edit
    )
    assert summary(changes(old, new)) == summary(changes(*map(plainly, edit)))


@settings(max_examples=40, derandomize=True, deadline=None)
@given(edits())
def test_what_is_removed_was_a_symbol(edit):
    old, new = map(plainly, edit)
    known = {symbol.name for symbol in api(old).symbols()}
    removed = {change.symbol for change in changes(old, new) if change.kind == "removed" and change.owner is None}
    assert removed <= known


@settings(max_examples=100, derandomize=True, deadline=None)
@given(declarations, seeds)
def test_the_sections_of_a_file_hold_what_parsing_it_whole_finds(lines, seed):
    source, tree = written_at_random("lib.go", lines, Random(seed)), tree_of({})
    in_sections = []
    for section in sections.sections_of(source):
        contents = read_section(tree, "lib.go", section).moved_down(section.lines_above)
        found = contents.declarations
        assert not contents.faults
        assert {declaration.subject for declaration in found} <= set(section.names)
        assert section.has_aliases or all(declaration.sort != "alias" for declaration in found)
        in_sections += found
    whole = Section(source, 0, (), has_aliases=True, has_interfaces=True, is_first=True)
    assert tuple(in_sections) == read_section(tree, "lib.go", whole).declarations


@settings(max_examples=30, derandomize=True, deadline=None)
@given(declarations, st.randoms(use_true_random=False))
def test_moving_declarations_between_files_changes_nothing(lines, random):
    shuffled = random.sample(lines, len(lines))
    assert changes("\n".join(lines), {"a.go": "\n".join(shuffled[:2]), "b.go": "\n".join(shuffled[2:])}) == []
