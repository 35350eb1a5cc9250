"""Rules about what the changelog and the migration notes must say."""

from collections.abc import Iterator, Sequence

from semver_bot._changelog.headings import Section
from semver_bot._changelog.suggest import suggest
from semver_bot._findings import Finding
from semver_bot._model import Violation
from semver_bot._policy.case import Case, names, symbols_of
from semver_bot._policy.messages import advisories_cited
from semver_bot._policy.rule import rule
from semver_bot._text import has_word, listing


@rule("changelog-deprecated")
def changelog_deprecated(case: Case) -> Iterator[Violation]:
    """A deprecation has a new entry under Deprecated that names it.

    Paste the lines that the check offers.
    """
    if _keeps_changelog(case) and (missing := _unnamed(case, case.deprecations, "deprecated")):
        yield _missing(case, "deprecated", missing, f"No new Deprecated entry names {listing(symbols_of(missing))}.")


@rule("changelog-changed")
def changelog_changed(case: Case) -> Iterator[Violation]:
    """A break has a new entry that names it, under Changed, Removed or Breaking. A raised runtime or a declared break
    has any new entry there. Before 1.0 a migration note serves instead.

    Paste the lines that the check offers.
    """
    if not _keeps_changelog(case) or not (case.breaks or case.raised_runtimes or case.declares_break):
        return
    notes = case.new_migration_notes if case.standing.before_1_0 else []
    has_any = bool(notes or _texts(case, "changed"))
    missing = _unnamed(case, case.breaks, "changed", notes) + ([] if has_any else case.raised_runtimes)
    if missing:
        yield _missing(case, "changed", missing, f"No new Changed entry covers {listing(symbols_of(missing))}.")
    elif case.declares_break and not has_any:
        message = f"The `{case.policy.label}` label declares a break, and no new Changed entry describes it."
        yield _missing(case, "changed", [], message, "What behaves differently now, and what users should do.")


@rule("changelog-security")
def changelog_security(case: Case) -> Iterator[Violation]:
    """A security fix has a new entry under Security, with every identifier that the pull request cites.

    Paste the lines that the check offers, and describe the fix there.
    """
    cited = advisories_cited(case.pull.title, case.pull.body, case.policy.security.patterns)
    is_security_fix = case.is_touched and (cited or case.has_label(case.policy.security.label))
    if not (is_security_fix and case.policy.changelog.enabled):
        return
    texts = [f"{entry.text} {entry.links}".upper() for entry in case.new_entries if entry.serves("security")]
    absent = [each for each in cited if not any(_cites(text, each.upper()) for text in texts)]
    if absent or not texts:
        message = f"No new Security entry cites {listing(absent)}." if texts else "This fix has no new Security entry."
        prompt = f"What was fixed ({', '.join(absent)})." if absent else "What was fixed."
        yield _missing(case, "security", [], message, prompt)


def _cites(text: str, identifier: str) -> bool:
    """Also in Sphinx's form, :cve:`2031-10001`."""
    return has_word(text, identifier) or has_word(text, ":{}:`{}".format(*identifier.partition("-")[::2]))


@rule("changelog-added")
def changelog_added(case: Case) -> Iterator[Violation]:
    """With `changelog.added` on, an addition has a new entry under Added.

    Paste the lines that the check offers.
    """
    additions = [change for change in case.changes if change.impact == "addition"]
    if additions and case.policy.changelog.added and _keeps_changelog(case) and not _texts(case, "added"):
        yield _missing(case, "added", additions, f"There is no new Added entry for {listing(symbols_of(additions))}.")


@rule("migration-note")
def migration_note(case: Case) -> Iterator[Violation]:
    """With `migration.required` on, one of `migration.files` gains text that names each break.

    Tell users there how to move to the new form.
    """
    owing = case.breaks if case.policy.migration.required else []
    if symbols := symbols_of(change for change in owing if not names(case.new_migration_notes, change)):
        files = case.matching(case.head.files, case.policy.migration.files)
        place = f"`{files[0]}`" if files else f"a file that matches one of {listing(case.policy.migration.files)}"
        message = f"No new migration note names {listing(symbols)}."
        yield Violation(symbols=symbols, message=message, fix=f"Tell users how to move to the new form, in {place}.")


def _keeps_changelog(case: Case) -> bool:
    return case.policy.changelog.enabled and not case.has_label(case.policy.changelog.skip_label)


def _texts(case: Case, section: Section) -> list[str]:
    return [entry.text for entry in case.new_entries if entry.serves(section)]


def _unnamed(case: Case, changes: Sequence[Finding], section: Section, notes: Sequence[str] = ()) -> list[Finding]:
    text = "\n".join([*_texts(case, section), *notes]) if changes else ""
    return [change for change in changes if not (names([text], change) if case.policy.changelog.name_symbols else text)]


def _missing(case: Case, section: Section, changes: Sequence[Finding], message: str, prompt: str = "") -> Violation:
    sentences = list(dict.fromkeys(change.message for change in changes)) or [prompt]
    fix, paste = suggest(case.changelog, section, sentences, case.standing.version)
    return Violation(symbols=symbols_of(changes), message=message, fix=fix, paste=paste)
