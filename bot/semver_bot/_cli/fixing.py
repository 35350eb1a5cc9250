"""`check --fix`: writes the missing changelog entries into the working tree."""

from collections.abc import Iterator
from pathlib import Path

from semver_bot._errors import CannotJudge
from semver_bot._git.repository import Repository
from semver_bot._git.writing import file_within, replace_file
from semver_bot._judge import Policies, judge
from semver_bot._judgement import Breach, Edit
from semver_bot._model import PullRequest
from semver_bot._patterns import lazy_pattern
from semver_bot._text import encoding_of

_LINE_END = lazy_pattern(r"\r\n|\r|\n")
_BYTE_ORDER_MARK = "\ufeff"


def write_missing_entries(repository: Repository, pull: PullRequest, policies: Policies) -> list[str]:
    """Gives the paths that were written to."""
    if pull.head_commit or not repository.has_work_tree:
        raise CannotJudge("--fix writes into the working tree. Run it in a checkout, without --head.")
    written = []
    for edit in _edits(repository, pull, policies):
        _apply(edit, repository.path)
        written.append(edit.path)
    return list(dict.fromkeys(written))


def _edits(repository: Repository, pull: PullRequest, policies: Policies) -> Iterator[Edit]:
    """Each is worked out once the last is in place, since it may go into a block that the last one opened."""

    def identity(breach: Breach) -> object:
        return breach.rule, breach.symbols, breach.edit and Path(breach.edit.path).parent

    tried = set()
    while True:
        breaches = judge(repository, pull, policies, with_remedies=False).breaches
        breach = next((each for each in breaches if each.edit and identity(each) not in tried), None)
        if breach is None or breach.edit is None:
            return
        tried.add(identity(breach))
        yield breach.edit


def _apply(edit: Edit, root: Path) -> None:
    file = file_within(root, edit.path)
    if edit.line is not None:
        replace_file(file, with_lines(file.read_bytes(), edit.line, edit.text))
    elif file.exists():
        raise CannotJudge(f"{edit.path} is there already, though git ignores it, so nothing was written to it.")
    else:
        replace_file(file, edit.text.encode())


def with_lines(data: bytes, after: int, lines: str) -> bytes:
    """The file with the lines after that many of its own, in its encoding and with its line ending."""
    encoding = encoding_of(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        encoding = "latin-1"  # It gives every byte back as it was, whatever the code page.
        text = data.decode(encoding)
    ends = list(_LINE_END.finditer(text))
    line_end = ends[0][0] if ends else "\n"
    new = lines.replace("\n", line_end)
    if after == 0:
        position = int(text.startswith(_BYTE_ORDER_MARK))
    elif after <= len(ends):
        position = ends[after - 1].end()
    else:
        position, new = len(text), line_end + new
    return (text[:position] + new + text[position:]).encode(encoding, errors="replace")
