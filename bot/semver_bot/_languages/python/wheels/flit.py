"""What Flit ships: one module or package, less what the source archive leaves out."""

from semver_bot._languages.manifests import dig
from semver_bot._languages.python.manifests import strings
from semver_bot._languages.python.wheels.project import CannotTell, Placed, Project, list_setting, matching, relative


def placed(project: Project) -> Placed:
    settings = dig(project.pyproject, "tool", "flit")
    excluded = matching(project.files, list_setting(dig(settings, "sdist", "exclude"), "pyproject.toml", "exclude"))
    module = _module_name(project).replace(".", "/")
    for root in ("", "src"):
        start = f"{root}/{module}" if root else module
        if paths := project.under(start) or project.under(f"{start}.py"):
            return {path: relative(path, root) for path in paths if path not in excluded}
    raise CannotTell("pyproject.toml", f"leads Flit to `{module}`, which is not there")


def _module_name(project: Project) -> str:
    settings = dig(project.pyproject, "tool", "flit")
    names = strings(dig(settings, "module", "name") or dig(settings, "metadata", "module"))
    return names[0] if names else project.name.replace("-", "_")
