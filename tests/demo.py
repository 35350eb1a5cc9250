"""`make demo`: one pull request, from a failing check to a passing one. Only GitHub is a stand-in."""

import re
import tempfile
from pathlib import Path

from rich.console import Console
from rich.markdown import Markdown
from rich.panel import Panel

from tests import mux
from tests.standin.bot import Bot
from tests.standin.hub import wait_for
from tests.standin.project import AUTHOR, Project
from tests.standin.server import running_github

_LOOKS = {"failure": ("✗", "red"), "success": ("✓", "green")}


def walk_through(project, console):
    def show(markdown, title, colour):
        plain = re.sub(r"<!--.*?-->|</?sub>", "", markdown).replace("<br>", "  \n")
        console.print(Panel(Markdown(plain), title=title, title_align="left", border_style=colour, padding=(0, 2)))

    def step(text, act):
        console.print(f"\n[bold]{text}")
        earlier = len(project.runs)
        result = act()
        run = wait_for(lambda: project.runs[earlier:])[0]
        mark, colour = _LOOKS[run["conclusion"]]
        show(run["output"]["summary"], f"{mark} semver · {run['output']['title']}", colour)
        return result

    pull = step("1. A pull request gives connect() a required token.", lambda: project.open_pull(mux.BREAK))
    console.print("\n[bold]2. Its author comments: /semver explain mux.connect")
    show(project.ask(pull, AUTHOR, "/semver explain mux.connect"), "semver-bot replies", "blue")
    step("3. A maintainer adds the api-break label.", lambda: project.label(pull, mux.LABEL))
    step("4. The pull request is moved to the branch next.", lambda: project.edit(pull, base={"ref": "next"}))
    step("5. The author adds the changelog entry.", lambda: project.amend(pull, mux.ENTRY))
    project.verdict(pull, "success")


def main():
    console = Console(width=min(Console().width, 100))
    console.print("Starting semver-bot, and a stand-in for GitHub with a library that has released v1.4.0.")
    with tempfile.TemporaryDirectory() as name, running_github(Path(name)) as hub, Bot(hub, Path(name, "bot")):
        walk_through(Project(hub), console)


if __name__ == "__main__":
    main()
