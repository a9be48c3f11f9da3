"""Runs MiniZinc with sber's library, until a deadline. After that it raises TimeoutError."""

from __future__ import annotations

import json
import subprocess
import time
from collections.abc import Sequence
from pathlib import Path

from fzn_backend.base.errors import InputError, SetupError
from fzn_backend.interface.configuration import register, shipped
from fzn_backend.interface.diagnosis.inputs import Inputs, readable


class Compiler:
    def __init__(self, program: str, folder: Path, deadline: float) -> None:
        """The folder is ours to write in."""
        self.program = program
        self.folder = folder
        self.deadline = deadline
        self.configuration = register(folder)

    def libraries(self) -> tuple[Path, Path]:
        """The folders of sber's library and of the standard one."""
        answer = self._run(["--config-dirs"])
        try:
            return shipped("mzn-lib"), Path(json.loads(answer.stdout, strict=False)["mznStdlibDir"], "std")
        except (ValueError, KeyError, TypeError):
            raise SetupError(f"minizinc does not say where its library is: {answer.stderr.strip()}") from None

    def flatten(self, inputs: Inputs, flags: Sequence[str] = ()) -> tuple[str, str]:
        """The FlatZinc, and the compiler's messages. Without flags it writes no output model."""
        words = ["-c", "--solver", str(self.configuration), "--output-fzn-to-stdout", *(flags or ["-O-"])]
        words += [str(file.absolute()) for file in (*inputs.models, *inputs.data_files)]
        words += [word for pair in inputs.data_texts for word in pair]
        words += [word for folder in inputs.folders for word in ("-I", str(folder.absolute()))]
        answer = self._run(words)
        if answer.returncode:
            crash = f"\nIt was ended by signal {-answer.returncode}." if answer.returncode < 0 else ""
            raise InputError(f"MiniZinc cannot compile the model:\n{readable(answer.stderr.strip() + crash).strip()}")
        return answer.stdout, answer.stderr

    def _run(self, words: list[str]) -> subprocess.CompletedProcess[str]:
        command, left = [self.program, *words], min(self.deadline - time.monotonic(), 10**6)
        try:
            answer = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=left)
        except subprocess.TimeoutExpired:
            raise TimeoutError from None
        except OSError as error:
            raise SetupError(f"cannot run minizinc: {error.strerror}") from None
        # The strings of a model must come back byte for byte, and text mode would not let them.
        texts = (
            text.replace(b"\r\n", b"\n").decode(errors="surrogateescape") for text in (answer.stdout, answer.stderr)
        )
        return subprocess.CompletedProcess(command, answer.returncode, *texts)
