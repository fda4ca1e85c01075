"""The build hook, with a small file in place of the command."""
import os
import subprocess
import sys
import zipfile
from pathlib import Path

PROJECT = Path(__file__).parents[1]


def test_a_wheel_is_reproducible_and_has_the_commands_version(command):
    Path("notices/go").mkdir(parents=True)
    Path("notices/go/LICENSE").write_text("a notice")
    Path("built").write_text("a command")
    version = command("--version", "text").split()[1]
    environment = {**os.environ, "FITCOP_BINARY": str(Path("built").absolute()), "FITCOP_WHEEL_PLATFORM": "win_amd64",
                   "FITCOP_LICENCES": str(Path("notices").absolute()), "SOURCE_DATE_EPOCH": "1700000000"}
    for folder in ("first", "second"):
        subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", Path(folder).absolute()],
                       cwd=PROJECT, env=environment, check=True)
    name = f"fitcop-{version}-py3-none-win_amd64.whl"
    assert Path("first", name).read_bytes() == Path("second", name).read_bytes()
    with zipfile.ZipFile(Path("first", name)) as wheel:
        assert wheel.getinfo("fitcop/bin/fitcop.exe").external_attr >> 16 & 0o777 == 0o755
        assert {"fitcop/py.typed", "fitcop/licences/LICENSE", "fitcop/licences/go/LICENSE"} < set(wheel.namelist())
