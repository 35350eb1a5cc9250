"""What MANIFEST.in does to the files of setuptools' source archive."""

from semver_bot._languages.python.wheels.project import Project, matching

_ADDING = ("include", "recursive-include", "global-include", "graft")


def archived(project: Project, by_default: set[str]) -> set[str]:
    if "MANIFEST.in" not in project.tree.files:
        return by_default
    files = set(by_default)
    for line in project.tree.text("MANIFEST.in").replace("\\\n", " ").splitlines():
        command, *words = line.partition("#")[0].split() or [""]
        matched = _matched(project, command, words)
        files = files | matched if command in _ADDING else files - matched
    return files


def _matched(project: Project, command: str, words: list[str]) -> set[str]:
    """A line that setuptools cannot read is passed over, here as there."""
    match command, words:
        case "include" | "exclude", _:
            return matching(project.files, words, with_contents=False)
        case "global-include" | "global-exclude", _:
            return matching(project.files, [f"**/{glob}" for glob in words], with_contents=False)
        case "recursive-include" | "recursive-exclude", [folder, *globs]:
            return matching(project.files, [f"{folder}/**/{glob}" for glob in globs], with_contents=False)
        case "graft" | "prune", [folder]:
            return matching(project.files, [f"{folder}/**"], with_contents=False)
    return set()
