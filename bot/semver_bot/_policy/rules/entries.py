"""Rules about what the changelog and the migration notes must say."""

import re
from collections.abc import Iterator, Sequence

from semver_bot._changelog.draft import Draft
from semver_bot._changelog.habits import Section
from semver_bot._findings import Finding
from semver_bot._judgement import Breach, WayOut
from semver_bot._languages.registry import identity_of
from semver_bot._model import highest, last_name
from semver_bot._patterns import lazy_pattern
from semver_bot._policy.debt import Debt, debt_of
from semver_bot._policy.facts import Facts, names, symbols_of, with_impact
from semver_bot._policy.messages import advisories_cited
from semver_bot._policy.rule import rule
from semver_bot._policy.ways_out import narrower_promise, toml_value
from semver_bot._text import has_word, listing, one_line

_SPEAKS_OF_SUPPORT = lazy_pattern(r"(?i)\b(?:drop|support|requir|minimum|EOL\b|end.of.life)")


@rule("changelog-deprecated")
def changelog_deprecated(facts: Facts) -> Iterator[Breach]:
    """A deprecation has a new entry under Deprecated that names it.

    Run `semver-bot check --fix`, or paste the lines that the check offers.
    """
    if debt := _unless_skipped(facts):
        missing = _unnamed(debt, with_impact("deprecation", debt.findings), "deprecated")
        if missing:
            yield _missing(
                debt, "deprecated", missing, f"No new Deprecated entry names {listing(symbols_of(missing))}."
            )


@rule("changelog-changed")
def changelog_changed(facts: Facts) -> Iterator[Breach]:
    """A break has a new entry that names it, under Changed, Removed or Breaking. A raised runtime or a declared break
    has any new entry there, and one that names the runtime may stand anywhere. Before 1.0 a migration note serves
    instead.

    Run `semver-bot check --fix`, or paste the lines that the check offers.
    """
    debt = _unless_skipped(facts)
    if debt is None:
        return
    breaks = with_impact("breaking", debt.findings)
    runtimes = [each for each in with_impact("notice", debt.findings) if each.bump != "patch"]
    if not (breaks or runtimes or facts.declares_break):
        return
    notes = facts.migration_notes_since(debt.since) if facts.line.before_1_0 else []
    has_any_entry = bool(notes or debt.texts_under("changed"))
    missing = _unnamed(debt, breaks, "changed", notes)
    if not has_any_entry:
        missing += [each for each in runtimes if not any(_names_runtime(entry.text, each) for entry in debt.entries)]
    if missing:
        yield _missing(debt, "changed", missing, f"No new Changed entry covers {listing(symbols_of(missing))}.")
    elif facts.declares_break and not has_any_entry:
        message = f"The `{facts.policy.label}` label declares a break, and no new Changed entry describes it."
        sentence = _title_as_a_sentence(facts) or "Behaviour changes in a way that may affect callers."
        yield _missing(debt, "changed", [], message, sentence)


def _names_runtime(text: str, runtime: Finding) -> bool:
    """`Go` is a verb too, so the name counts beside a version, or where the entry speaks of support."""
    name = re.escape((runtime.owner or runtime.symbol).removesuffix(".js"))
    has_version = re.search(rf"(?i)\b(?:{name}|py(?=[23]))(?:\.?js)?\W{{0,4}}v?\d", text) is not None
    return has_version or bool(re.search(rf"(?i)\b{name}\b", text) and _SPEAKS_OF_SUPPORT.search(text))


@rule("changelog-security")
def changelog_security(facts: Facts) -> Iterator[Breach]:
    """A security fix has a new entry under Security, with every identifier that the pull request cites.

    Run `semver-bot check --fix`, or paste the lines that the check offers. Then describe the fix there.
    """
    cited = advisories_cited(facts.pull.title, facts.pull.body, facts.policy.security.patterns)
    is_security_fix = facts.is_touched and (cited or facts.has_label(facts.policy.security.label))
    debt = debt_of(facts) if is_security_fix else None
    if debt is None:
        return
    texts = [f"{entry.text} {entry.links}".upper() for entry in debt.entries if entry.serves("security")]
    absent = [each for each in cited if not any(_cites(text, each.upper()) for text in texts)]
    if texts and not absent:
        return
    message = f"No new Security entry cites {listing(absent)}." if texts else "This fix has no new Security entry."
    sentence = _title_as_a_sentence(facts) or "Fix a security issue."
    if unsaid := [each for each in absent if each not in sentence]:
        sentence = f"{sentence.removesuffix('.')} ({', '.join(unsaid)})."
    yield _missing(debt, "security", [], message, sentence)


def _cites(text: str, identifier: str) -> bool:
    """Whether the text has the identifier, plainly or in Sphinx's form, :cve:`2031-10001`."""
    scheme, _, number = identifier.partition("-")
    return has_word(text, identifier) or has_word(text, f":{scheme}:`{number}")


@rule("changelog-added")
def changelog_added(facts: Facts) -> Iterator[Breach]:
    """With `changelog.added` on, an addition has a new entry under Added.

    Run `semver-bot check --fix`, or paste the lines that the check offers.
    """
    if facts.policy.changelog.added and (debt := _unless_skipped(facts)):
        additions = with_impact("addition", debt.findings)
        if additions and not debt.texts_under("added"):
            yield _missing(
                debt, "added", additions, f"There is no new Added entry for {listing(symbols_of(additions))}."
            )


@rule("migration-note")
def migration_note(facts: Facts) -> Iterator[Breach]:
    """With `migration.required` on, one of `migration.files` gains text that names each break.

    Tell users there how to move to the new form. `semver-bot migrate OLD NEW --format markdown` writes a start.
    """
    policy = facts.policy.migration
    if not policy.required:
        return
    unexplained = [finding for finding in facts.breaks if not names(facts.new_migration_notes, finding)]
    if symbols := symbols_of(unexplained):
        files = facts.scope.matching(facts.head.files, policy.files)
        place = f"`{files[0]}`" if files else f"a file that matches one of {listing(policy.files)}"
        yield Breach(
            symbols=symbols,
            message=f"No new migration note names {listing(symbols)}.",
            fix=f"Tell users how to move to the new form, in {place}.",
            way_out=narrower_promise(facts, unexplained),
        )


def _unless_skipped(facts: Facts) -> Debt | None:
    return None if facts.has_label(facts.policy.changelog.skip_label) else debt_of(facts)


def _unnamed(debt: Debt, findings: Sequence[Finding], section: Section, notes: Sequence[str] = ()) -> list[Finding]:
    if not findings:
        return []
    text = "\n".join([*debt.texts_under(section), *notes])
    if not debt.facts.policy.changelog.name_symbols:
        return [] if text else list(findings)
    return [finding for finding in findings if not names([text], finding)]


def _title_as_a_sentence(facts: Facts) -> str:
    """Without a conventional commit's type, and without what a markup would take for a comment or a tag."""
    title = one_line(re.sub(r"^\w+(?:\([^()]*\))?!?: |[<>]", "", facts.pull.title))
    return f"{title[0].upper()}{title[1:].removesuffix('.')}." if title else ""


def _missing(debt: Debt, section: Section, findings: Sequence[Finding], message: str, sentence: str = "") -> Breach:
    from semver_bot._changelog.suggesting import suggest

    facts, scope = debt.facts, debt.facts.scope
    is_declared_break = section == "changed" and not findings
    package_names = identity_of(scope.package.within(facts.head), scope.cache).names
    draft = Draft(
        section=section,
        sentences=tuple(dict.fromkeys(finding.message for finding in findings)) or (sentence,),
        topic=last_name(findings[0].symbol) if findings else "",
        bump=facts.line.break_bump if is_declared_break else highest(finding.bump for finding in findings),
        is_compatible=not (is_declared_break or with_impact("breaking", findings)),
        release=facts.line.version,
        package=package_names[-1] if package_names else "",
        pull_number=facts.pull.number,
        time=scope.context.day.time,
    )
    suggestion = suggest(facts.changelog, draft)
    return Breach(
        symbols=symbols_of(findings),
        message=message,
        fix=suggestion.instruction,
        paste=suggestion.paste,
        edit=suggestion.edit,
        way_out=narrower_promise(facts, findings) or _other_habit(debt, section, findings),
    )


def _other_habit(debt: Debt, section: Section, findings: Sequence[Finding]) -> WayOut | None:
    """The way of keeping a changelog under which what the pull request brings would be enough."""
    facts = debt.facts
    if not facts.changelog.exists:
        return WayOut("If the project keeps no changelog", "[changelog]\nenabled = false")
    if titles := debt.titles_that_name(findings):
        toml = f"[changelog.sections]\n{section} = {toml_value(titles)}"
        return WayOut(f"If the project announces such changes under {listing(titles)}", toml)
    if findings and debt.texts_under(section):
        return WayOut("If an entry need not name what changed", "[changelog]\nname-symbols = false")
    if facts.policy.changelog.due != "release":
        return WayOut("If the changelog is written when a release is made", '[changelog]\ndue = "release"')
    return None
