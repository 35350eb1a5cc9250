"""What `migrate` prints for people: the guide, or the lines that are hit with their patch."""

import difflib
from collections import Counter
from collections.abc import Iterator, Sequence

from semver_bot._findings import Finding, Remedy
from semver_bot._migrate.migration import HitLine, Migration, Rewrite
from semver_bot._patterns import lazy_pattern
from semver_bot._report import wording
from semver_bot._report.escaping import block, code, printable, prose
from semver_bot._report.terminal import BOLD, COLOURS, DIM, GREEN, RED, blind_spot_lines, styled
from semver_bot._text import plural, sentences

_LINE = lazy_pattern(r"[^\n]*\n|[^\n]+")
_HIT_NOUNS = {"breaking": "break", "deprecation": "deprecation", "notice": "notice"}


def migration_text(migration: Migration) -> str:
    lines = _guide_lines(migration) if migration.hits is None else _hit_lines(migration, migration.hits)
    return "\n".join(lines).lstrip("\n") + "\n"


def _guide_lines(migration: Migration) -> Iterator[str]:
    for impact, steps in wording.by_impact(migration.steps):
        yield f"\n{styled(wording.HEADINGS[impact], BOLD, COLOURS[impact])}"
        for step in steps:
            yield f"  {styled(step.symbol, BOLD)}  {styled(f'{step.kind}, {_manner(step)}', DIM)}"
            yield f"    {styled(_instruction(step))}"
            if _shows_both(step):
                yield f"    {styled(f'- {step.before}', RED)}\n    {styled(f'+ {step.after}', GREEN)}"
    yield from blind_spot_lines(migration.blind_spots)
    yield f"\n{styled(_count_of_steps(migration.steps), BOLD)}"


def _hit_lines(migration: Migration, hits: Sequence[HitLine]) -> Iterator[str]:
    for hit in hits:
        place, label = styled(f"{hit.path}:{hit.line}:", BOLD), styled(f"{hit.impact}:", COLOURS[hit.impact])
        yield f"{place} {label} {styled(hit.message)} {styled(f'[{_tags(hit)}]', DIM)}"
    if migration.rewrites and not migration.is_written:
        yield "\n" + printable(patch_of(migration.rewrites).replace("\r\n", "\n")).removesuffix("\n")
    yield from blind_spot_lines(migration.blind_spots)
    yield f"\n{styled(_count_of_hits(migration, hits), BOLD)}"


def migration_page(migration: Migration) -> str:
    """Nothing is cut or folded, since the page is meant to be committed."""
    sections = _guide_sections(migration) if migration.hits is None else _hit_sections(migration, migration.hits)
    spots = [f"- **{spot.id}** · {prose(spot.message)} {prose(spot.fix)}" for spot in migration.blind_spots]
    unseen = [f"## {wording.BLIND_SPOTS}", "\n".join(spots)] if spots else []
    return "\n\n".join((*sections, *unseen)) + "\n"


def _guide_sections(migration: Migration) -> Iterator[str]:
    yield "# Upgrade guide"
    yield _count_of_steps(migration.steps)
    if migration.steps:
        yield "`semver-bot migrate OLD NEW --in .` finds them in your code, and `--write` takes the automatic steps."
    for impact, steps in wording.by_impact(migration.steps):
        yield f"## {wording.HEADINGS[impact]}"
        for step in steps:
            yield f"**{code(step.symbol)}** ({_manner(step)}): {prose(_instruction(step))}"
            if _shows_both(step):
                yield block(f"- {step.before}\n+ {step.after}", "diff")


def _hit_sections(migration: Migration, hits: Sequence[HitLine]) -> Iterator[str]:
    yield f"## {prose(_count_of_hits(migration, hits))}"
    rows = [f"- {code(f'{hit.path}:{hit.line}')} {hit.impact}: {prose(hit.message)} {code(_tags(hit))}" for hit in hits]
    rows += (f"- {code(each.path)} was skipped: {prose(each.message)}." for each in migration.skipped)
    if rows:
        yield "\n".join(rows)
    if migration.rewrites and not migration.is_written:
        yield block(patch_of(migration.rewrites).replace("\r\n", "\n").removesuffix("\n"), "diff")


def patch_of(rewrites: Sequence[Rewrite]) -> str:
    """A unified diff, with paths from the folder that `--in` names."""
    lines: list[str] = []
    for rewrite in rewrites:
        before, after = map(_LINE.findall, rewrite.texts)
        lines += difflib.unified_diff(before, after, f"a/{rewrite.path}", f"b/{rewrite.path}")
    return "".join(line if line.endswith("\n") else f"{line}\n\\ No newline at end of file\n" for line in lines)


def _manner(step: Finding) -> str:
    return "automatic" if step.remedy and step.remedy.is_automatic else "by hand"


def _instruction(step: Finding) -> str:
    return sentences(step.message, (step.remedy or Remedy()).advice)


def _shows_both(step: Finding) -> bool:
    return step.impact == "breaking" and bool(step.before and step.after) and step.before != step.after


def _tags(hit: HitLine) -> str:
    return f"{hit.symbol}, automatic" if hit.automatic else hit.symbol


def _count_of_steps(steps: Sequence[Finding]) -> str:
    if not steps:
        return "Nothing breaks, and nothing is newly deprecated."
    automatic = sum(_manner(step) == "automatic" for step in steps)
    return f"{wording.tally(steps)}: {automatic} automatic, {len(steps) - automatic} by hand."


def _count_of_hits(migration: Migration, hits: Sequence[HitLine]) -> str:
    counts = Counter[str](hit.impact for hit in hits)
    tally = ", ".join(plural(counts[impact], noun) for impact, noun in _HIT_NOUNS.items() if counts[impact])
    found = f"{tally} in {plural(len({hit.path for hit in hits}), 'file')}"
    if migration.is_written:
        parts = [f"Rewrote {plural(len(migration.rewrites), 'file')}.", f"Left: {found if hits else 'nothing'}."]
    elif hits:
        automatic = sum(hit.automatic for hit in hits)
        parts = [f"{found}.", f"`--write` rewrites {automatic} of them." if automatic else ""]
    else:
        parts = [f"No line is hit. The upgrade has {wording.tally(migration.steps)}."]
    if migration.skipped:
        parts.append(f"{plural(len(migration.skipped), 'file')} could not be read.")
    return sentences(*parts)
