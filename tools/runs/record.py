"""The outputs of a notebook's last clean run, kept under a key of all that they depend on."""

import hashlib
import json
import os
from pathlib import Path

from nbformat import NotebookNode, from_dict

from tools.runs import inputs

# A kernel would have said so, and the code is coloured by it.
_LANGUAGE = {"name": "python", "pygments_lexer": "ipython3"}


class Record:
    """Make it before the run, so that it can tell if the library changes meanwhile."""

    def __init__(self, notebook: NotebookNode, page: str, build_folder: Path) -> None:
        self.path = Path(build_folder, "runs", f"{page}.json")  # Sphinx has its own kind of path
        self._metadata = notebook.metadata
        self._cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
        self.classroom_files = inputs.classroom_files("\n".join(c.source for c in self._cells))
        self._key = self._present_key()

    def _present_key(self) -> str:
        # Some tags excuse a cell from running, or from succeeding.
        code = [(cell.source, cell.metadata.get("tags", [])) for cell in self._cells]
        files = inputs.digest(path for path in self.classroom_files if path.exists())
        settings = [self._metadata.get(name) for name in ("kernelspec", "execution")]
        parts = [code, settings, files, inputs.common_key()]
        return hashlib.sha256(json.dumps(parts).encode()).hexdigest()

    def restore(self) -> bool:
        """Put the kept outputs in the notebook's cells, if they are still true of it."""
        try:
            kept = json.loads(self.path.read_text(encoding="utf-8"))
        except (FileNotFoundError, json.JSONDecodeError):
            return False
        if kept["key"] != self._key:
            return False
        self._metadata.setdefault("language_info", from_dict(_LANGUAGE))
        for count, (cell, outputs) in enumerate(zip(self._cells, kept["outputs"], strict=True), 1):
            cell.outputs, cell.execution_count = from_dict(outputs), count
            for output in cell.outputs:
                if output.output_type == "execute_result":
                    output.execution_count = count
        return True

    def keep(self, outputs: list[list[NotebookNode]]) -> None:
        """Keep each code cell's outputs. A run that failed or warned must be made again."""
        faults = (o.output_type == "error" or o.get("name") == "stderr" for c in outputs for o in c)
        if any(faults) or self._key != self._present_key():
            return
        self.path.parent.mkdir(parents=True, exist_ok=True)
        draft = self.path.with_suffix(f".{os.getpid()}")
        draft.write_text(json.dumps({"key": self._key, "outputs": outputs}), encoding="utf-8")
        draft.replace(self.path)

    def discard(self) -> None:
        self.path.unlink(missing_ok=True)
