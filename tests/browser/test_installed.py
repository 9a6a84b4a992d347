"""The wheel, away from the checkout."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import psutil
from playwright.sync_api import expect

from driver import Server

ROOT = Path(__file__).parents[2]


def test_the_wheel_serves_its_samples_and_lessons_on_loopback_only(visit, tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True
    )
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")
    # -S leaves out the .pth file through which the checkout itself is installed.
    libraries = [folder for folder in sys.path if folder.endswith("-packages")]
    paths = os.pathsep.join([str(tmp_path / "site"), *libraries])
    with Server(
        command=(sys.executable, "-S", "-m", "sinrlab_explorer"), env=os.environ | {"PYTHONPATH": paths}
    ) as server:
        explorer = visit(at=server)
        expect(explorer.verdict).to_contain_text("every link heard")
        explorer.button("Start the first lesson")
        explorer.expect_links(2)
        sockets = psutil.Process(server.process.pid).net_connections("inet")
        assert {address.ip for one in sockets for address in (one.laddr, one.raddr) if address} == {
            "127.0.0.1"
        }
