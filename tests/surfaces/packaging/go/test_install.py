import pytest

from tests.surfaces.support import compare

MODULE = "module example.com/m/v2\n"
REPLACE = "replace example.org/dep => ../dep\n"
COMMAND = {"cmd/tool/main.go": "package main\nfunc main() {}"}
LIBRARY = {"lib.go": "package m"}


@pytest.mark.parametrize("directive", [REPLACE, "exclude (\n\texample.org/dep v1.0.0\n)\n"])
def test_a_first_directive_stops_go_install(directive):
    [change] = compare("packaging", COMMAND | {"go.mod": MODULE}, COMMAND | {"go.mod": MODULE + directive})
    assert (change.symbol, change.kind) == ("example.com/m", "install-refused")
    assert change.example == "go install example.com/m/v2/cmd/tool@latest"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (LIBRARY | {"go.mod": MODULE}, LIBRARY | {"go.mod": MODULE + REPLACE}),
        (LIBRARY | {"go.mod": MODULE}, COMMAND | {"go.mod": MODULE + REPLACE}),
        (COMMAND | {"go.mod": MODULE + REPLACE}, COMMAND | {"go.mod": MODULE + REPLACE + "exclude a.org/b v1.0.0\n"}),
        (COMMAND | {"go.mod": MODULE}, COMMAND | {"go.mod": f"{MODULE}// {REPLACE}"}),
    ],
    ids=["no command", "a new command", "refused already", "a comment"],
)
def test_no_install_that_worked_is_lost(old, new):
    assert compare("packaging", old, new) == []
