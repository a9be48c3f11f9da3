"""A real Dask scheduler and workers, as processes that listen on 127.0.0.1 only, with no dashboards."""

from __future__ import annotations

import json
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

LOCAL = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"


class LocalCluster:
    def __init__(self, folder: Path, protocol: str = "tcp") -> None:
        self.folder = folder
        self.protocol = protocol
        self.processes: list[subprocess.Popen[bytes]] = []
        self.address = ""

    def __enter__(self) -> LocalCluster:
        file = self.folder / "scheduler.json"
        self._start("dask_scheduler", "--port", "0", "--scheduler-file", str(file))
        while not self.address:
            self._wait()
            with suppress(OSError, ValueError):
                self.address = json.loads(file.read_text())["address"]
        return self

    def __exit__(self, *_: object) -> None:
        for process in self.processes:
            process.kill()
            process.wait()

    def add_worker(self, *flags: str, threads: int = 1) -> subprocess.Popen[bytes]:
        """Starts a worker, and returns once it has joined."""
        arguments = "--no-nanny", "--nthreads", str(threads), "--local-directory", str(self.folder), *flags
        log = self._start("dask_worker", self.address, *arguments)
        while "Registered to" not in log.read_text():
            self._wait()
        return self.processes[-1]

    def _start(self, module: str, *arguments: str) -> Path:
        log = self.folder / f"{len(self.processes)}.log"
        command = [sys.executable, "-m", f"distributed.cli.{module}", *LOCAL, "--protocol", self.protocol, *arguments]
        with log.open("w") as file:
            self.processes.append(subprocess.Popen(command, stdout=file, stderr=file))
        return log

    def _wait(self) -> None:
        if self.processes[-1].poll() is not None:
            self.__exit__()
            raise RuntimeError((self.folder / f"{len(self.processes) - 1}.log").read_text())
        time.sleep(0.05)
