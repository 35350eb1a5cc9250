"""Real packages, as maps from path to content."""

import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

Files = dict[str, bytes]

_FOLDER = Path(__file__).with_name("downloads")


def wheel(name: str, version: str) -> Files:
    folder = _FOLDER / f"{name}-{version}"
    if not any(folder.glob("*.whl")):
        options = ["--quiet", "--no-deps", "--only-binary=:all:", "--dest", str(folder)]
        subprocess.run([sys.executable, "-m", "pip", "download", *options, f"{name}=={version}"], check=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as archive:
        return {path: archive.read(path) for path in archive.namelist() if not path.endswith("/")}


def npm_package(name: str, version: str) -> Files:
    tarball = _FOLDER / f"{name}-{version}.tgz"
    if not tarball.exists():
        _FOLDER.mkdir(exist_ok=True)
        subprocess.run(["npm", "pack", "--silent", f"{name}@{version}"], cwd=_FOLDER, check=True, capture_output=True)
    with tarfile.open(tarball) as archive:
        contents = ((member.name, archive.extractfile(member)) for member in archive)
        return {path.removeprefix("package/"): file.read() for path, file in contents if file}
