import json
import shutil
import subprocess
import tarfile

import pytest

from semver_bot._errors import Unreadable
from semver_bot._languages.javascript.packages import package_at
from semver_bot._languages.javascript.tarball import Tarball
from tests.surfaces.support import tree_of

SCRIPTS = [
    "index.js",
    "index.d.ts",
    "cli.js",
    "dist/index.js",
    "dist/index.d.ts",
    "dist/index.js.map",
    "dist/wire.test.js",
    "dist/esm/index.mjs",
    "lib/util.js",
    "lib/dist/inner.js",
    "src/index.ts",
]
PACKAGES = [
    ({}, {}),
    ({"files": []}, {}),
    ({"files": ["dist"]}, {}),
    ({"files": ["./dist/", "/lib"]}, {}),
    ({"files": ["DIST/*"]}, {}),
    ({"files": ["dist/index.*"]}, {}),
    ({"files": ["dist/*.js"]}, {}),
    ({"files": ["*.js"]}, {}),
    ({"files": ["*.js", "dist/**/*.d.ts"]}, {}),
    ({"files": ["**/*.{js,mjs}"]}, {}),
    ({"files": ["dist/**/*.@(js|mjs)"]}, {}),
    ({"files": ["dist/**/*", "!dist/**/*.map"]}, {}),
    ({"files": ["dist", "!*.test.js", "!dist/esm"]}, {}),
    ({"files": ["!dist/**/*.map", "dist"]}, {}),
    ({"files": ["dist/index.js", "!dist/*.js"]}, {}),
    ({"files": ["dist", "!dist/index.d.ts"]}, {}),
    ({"files": ["src"], "main": "dist/index.js", "bin": "./cli.js", "types": "index.d.ts"}, {}),
    ({"files": ["dist"]}, {".gitignore": "dist\n", ".npmignore": "*.map\n"}),
    ({"files": ["dist"]}, {"dist/.npmignore": "*.map\nesm\n"}),
    ({}, {".gitignore": "dist\r\n*.d.ts\r\n"}),
    ({"main": "dist/index.js"}, {".gitignore": "/dist\n"}),
    ({}, {".gitignore": "dist\n", ".npmignore": "# Sources.\nSRC/\n"}),
    ({}, {".npmignore": "*\n!dist/**\n"}),
    ({}, {".npmignore": "*.js\n!index.js\n", "lib/.gitignore": "!util.js\n"}),
]


def files_of(fields, others):
    manifest = json.dumps({"name": "pkg", "version": "1.0.0"} | fields)
    return dict.fromkeys(SCRIPTS, "") | {"package.json": manifest} | others


def tarball_of(files):
    tree = tree_of(files)
    return Tarball(tree, package_at(tree, ""))


@pytest.fixture(scope="module")
def packed_by_npm(tmp_path_factory):
    """The members of each package's tarball, from one run of npm."""
    if shutil.which("npm") is None:
        pytest.skip("npm is not installed")
    root = tmp_path_factory.mktemp("packages")
    for number, (fields, others) in enumerate(PACKAGES):
        for path, text in files_of(fields | {"name": f"pkg{number}"}, others).items():
            file = root / str(number) / path
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(text.encode())
    folders = [f"./{number}" for number in range(len(PACKAGES))]
    options = ["--offline", "--ignore-scripts", "--no-update-notifier", f"--cache={root}/cache"]
    subprocess.run(["npm", "pack", *options, *folders], cwd=root, check=True, capture_output=True)
    return [members_of(root / f"pkg{number}-1.0.0.tgz") for number in range(len(PACKAGES))]


def members_of(path):
    with tarfile.open(path) as archive:
        return {name.removeprefix("package/") for name in archive.getnames()}


@pytest.mark.parametrize("number", range(len(PACKAGES)), ids=map(ascii, PACKAGES))
def test_it_holds_what_npm_packs(number, packed_by_npm):
    tarball = tarball_of(files_of(*PACKAGES[number]))
    assert set(filter(tarball.holds, SCRIPTS)) == packed_by_npm[number].intersection(SCRIPTS)


@pytest.mark.parametrize(
    ("fields", "others", "faulty"),
    [({"files": ["{a,b}" * 20]}, {}, "package.json"), ({}, {".npmignore": "dist\\"}, ".npmignore")],
)
def test_a_pattern_that_cannot_be_used_names_its_file(fields, others, faulty):
    with pytest.raises(Unreadable) as raised:
        tarball_of(files_of(fields, others)).holds("dist/index.js")
    assert raised.value.path == faulty
