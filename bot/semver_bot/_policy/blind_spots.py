"""What a verdict could not see. A blind spot never blocks, and a project that is read in full has none."""

from collections.abc import Iterator, Sequence

from semver_bot._git.tree import Tree
from semver_bot._globs import matches_path
from semver_bot._model import BlindSpot
from semver_bot._patterns import lazy_pattern
from semver_bot._policy.coverage import blind_spots_in_the_api
from semver_bot._policy.packages import folder_of
from semver_bot._policy.releases import SECONDS_A_DAY, unignored
from semver_bot._policy.schema import Policy
from semver_bot._policy.scope import Context, Scope
from semver_bot._text import listing

BLIND_SPOTS = {
    "no-api": "No public API was found at all.",
    "entry-unread": "An entry point, a command or a manifest leads to nothing that can be read.",
    "tags-unread": "No tag is a release, or the release is far older than tags that could not be read.",
    "glob-unmatched": "A path that the policy gives for a contract, a package or the changelog matches nothing.",
}

_FAR_OLDER_DAYS = 180
_MOVING_TAG = lazy_pattern(r"(?i)latest|nightly|stable|edge|canary|tip|dev|next|head|continuous|snapshot")
_CURE_FOR_TAGS = (
    "If they are releases, give their `tag-prefix` under `[[package]]`. If not, list them in `ignore-tags`."
)


def blind_spots_in(context: Context, scopes: Sequence[Scope], quotable: Policy) -> tuple[BlindSpot, ...]:
    """`quotable` is the part of the policy that the verdict's readers may see."""
    spots = (
        *blind_spots_in_the_api([(scope.package, scope.snapshots.coverage()) for scope in scopes]),
        *_in_the_tags(context, scopes),
        *_in_the_policy(quotable, context.head, scopes),
    )
    return tuple(dict.fromkeys(spots))


def _in_the_tags(context: Context, scopes: Sequence[Scope]) -> Iterator[BlindSpot]:
    tags = unignored(context.day.tags, context.policy)
    releases = [scope.line.release.tag for scope in scopes if scope.line.release]
    if tags and not releases:
        message = f"No tag is a release ({listing(tags[::-1])}), so changes are judged against the base alone."
        yield BlindSpot("tags-unread", message, _CURE_FOR_TAGS)
        return
    spellings = [scope.line.spelling for scope in scopes]
    unread = [
        tag for tag in tags if not _MOVING_TAG.fullmatch(tag) and not any(each.release_in(tag) for each in spellings)
    ]
    if not unread:
        return
    dates = context.repository.tag_dates
    read = set(tags).difference(unread)
    newest = max((tag for tag in read if not _MOVING_TAG.fullmatch(tag)), key=dates.__getitem__)
    far_newer = [tag for tag in unread if dates[tag] - dates[newest] > _FAR_OLDER_DAYS * SECONDS_A_DAY]
    if far_newer:
        far_newer.sort(key=dates.__getitem__, reverse=True)
        message = f"The release {listing(releases)} is far older than tags that were not read: {listing(far_newer)}."
        yield BlindSpot("tags-unread", message, _CURE_FOR_TAGS)


def _in_the_policy(policy: Policy, head: Tree, scopes: Sequence[Scope]) -> Iterator[BlindSpot]:
    for contract in policy.contract:
        if not any(matches_path(path, [contract.path]) for path in head.files):
            yield _unmatched("contract", contract.path)
    for package in policy.package:
        if not head.subtree(folder_of(package.path)).files:
            yield _unmatched("package", package.path)
    path = policy.changelog.path
    if path and policy.changelog.enabled:
        from semver_bot._changelog.locating import configured_path

        roots = (f"{scope.package.folder}/".lstrip("/") for scope in scopes)
        if not any(configured_path(head, root, path) for root in roots):
            yield _unmatched("changelog", path)


def _unmatched(what: str, path: str) -> BlindSpot:
    message = f"The policy's {what} `{path}` matches nothing."
    return BlindSpot("glob-unmatched", message, "Correct the `path`, which starts at the repository's root.")
