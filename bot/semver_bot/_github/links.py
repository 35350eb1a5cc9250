"""Links that open GitHub's editor on a new file, filled in. Whoever clicks commits it, so we need no permission."""

from urllib.parse import quote, urlencode

from msgspec.structs import replace

from semver_bot._github.payloads import Pull
from semver_bot._github.site import Site
from semver_bot._judgement import Edit, Judgement

_MAX_LINK_BYTES = 7_500  # GitHub refuses an address of about 8,000.


def with_links(judgement: Judgement, site: Site, pull: Pull) -> Judgement:
    """The judgement, with a link on each breach that a new file on the pull request's branch would mend."""
    breaches = tuple(replace(breach, link=_link_to(breach.edit, site, pull)) for breach in judgement.breaches)
    return replace(judgement, breaches=breaches)


def _link_to(edit: Edit | None, site: Site, pull: Pull) -> str:
    repository = pull.head.repo and pull.head.repo.full_name
    if edit is None or edit.line is not None or not repository:
        return ""
    query = urlencode({"filename": edit.path, "value": edit.text}, quote_via=quote, errors="replace")
    link = f"{site.url}/{repository}/new/{quote(pull.head.ref)}?{query}"
    return link if len(link) <= _MAX_LINK_BYTES else ""
