"""`[bump-labels]`: keeps the one label that fits on each pull request.

No rule reads these labels, so the event that the App's own change sends is ignored.
"""

import logging

from msgspec import Struct

from semver_bot._github.client import Client
from semver_bot._github.payloads import Pull
from semver_bot._github.rest import Refused
from semver_bot._judgement import Judgement

log = logging.getLogger(__name__)


class Relabelling(Struct, frozen=True):
    number: int
    remove: tuple[str, ...] = ()
    add: str | None = None
    unknown: str | None = None
    """The label that fits, where the repository has none of that name. To create one takes a further permission."""

    @property
    def changes_anything(self) -> bool:
        return bool(self.remove or self.add)


async def relabelling_for(client: Client, pull: Pull, judgement: Judgement) -> Relabelling:
    # GitHub ignores the case of a label's name.
    ours = {name.casefold() for name in judgement.bump_labels.values()}
    present = {label.name.casefold(): label.name for label in pull.labels}
    fitting = judgement.bump_labels.get(judgement.bump, "")
    stale = tuple(name for folded, name in present.items() if folded in ours and folded != fitting.casefold())
    if not fitting or fitting.casefold() in present:
        return Relabelling(pull.number, stale)
    if await client.has_label(fitting):
        return Relabelling(pull.number, stale, add=fitting)
    return Relabelling(pull.number, stale, unknown=fitting)


async def relabel(client: Client, change: Relabelling) -> None:
    try:
        for name in change.remove:
            await client.remove_label(change.number, name)
        if change.add:
            await client.add_label(change.number, change.add)
    except Refused as refusal:
        log.warning("GitHub refused a change of labels.", extra={"cause": refusal})
