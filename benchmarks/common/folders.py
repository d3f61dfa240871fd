"""Output folders.

The rule for all output: we replace or delete only what we wrote and nobody has changed, and never
an input. A folder's manifest lists our files, each with its SHA-256 digest.

Release 0.1 listed most files with no digest. Such a file is the user's if it does not begin as ours
did. Otherwise it may still have been edited further down, so it is moved to ``backup`` and not
deleted.
"""

import hashlib
import json
import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

from benchmarks.common.documents import FORMAT, json_text
from benchmarks.common.errors import InputError
from benchmarks.common.inputs import is_input
from benchmarks.common.output_files import (
    Origin,
    check_place,
    encoded,
    exists,
    partial_file,
    require_replaceable,
    unused_name,
    writing_errors,
)

MANIFEST = "flexverify.json"
LOCK = ".flexverify-lock"
BACKUP = "backup"

# How a file of ours begins, by its name or else its suffix. It decides where there is no digest.
_BEGINNINGS = {
    "result.csv": rb"load_factor\b",
    "measured.csv": rb"row,[^\n]*,used,",
    "sweep.csv": rb"point,",
    "errors.csv": rb"point,",
    "points.log": rb"flexverify sweep |\Z",
    ".json": rb'\{"',
    ".html": rb"\s*<!(?i:doctype)",
    ".npz": rb"PK",
    ".png": rb"\x89PNG",
    ".vtu": rb"<\?xml",
}

Digests = dict[str, str | None]  # by the file's name; None where the manifest has none


@dataclass(frozen=True)
class OutputFolder:
    """A folder that holds one kind of output, such as a "result" or a "sweep".

    Its methods raise `InputError` rather than lose a file, and let the system's errors pass: call
    them within `writing_errors`. Names are relative to the folder, with forward slashes.
    """

    path: Path
    kind: str

    def check(self, names: Iterable[str]) -> None:
        """Raise unless these files can be written. Call it before the work that takes long."""
        check_place(self.path)
        self._require_free(names, self._listed())

    def replace(self, files: Mapping[str, str | bytes]) -> None:
        """Write files in place of all that an earlier run left. A full disk leaves those whole."""
        self.check(files)
        with ExitStack() as stack:
            partials = {name: stack.enter_context(partial_file(self.path / name)) for name in files}
            for name, partial in partials.items():
                partial.write_bytes(encoded(files[name]))
            self.clear()
            self._adopt(partials)

    def write(self, name: str, content: str | bytes) -> None:
        """Add one file, or replace it."""
        with self.writing(name) as file:
            file.write(encoded(content))

    @contextmanager
    def writing(self, name: str) -> Iterator[BinaryIO]:
        """Yield a file that appears under its name once it is complete."""
        with partial_file(self.path / name) as partial:
            with partial.open("wb") as file:
                yield file
            self._require_free([name], self._listed())
            self.remove([name])
            self._adopt({name: partial})

    def open_log(self, name: str) -> BinaryIO:
        """Open a file to read and append to. As it grows, it is known by its beginning alone."""
        listed = self._listed()
        self._require_free([name], listed)
        self._write_manifest(listed | {name: None})
        return (self.path / name).open("a+b")

    def clear(self, keep: Iterable[str] = ()) -> None:
        """Remove our files, but for some."""
        self.remove(self._listed().keys() - set(keep))

    def remove(self, names: Iterable[str]) -> None:
        """Remove those of these files that are ours. The others stay, and become the user's."""
        listed = self._listed()
        leaving, backup = listed.keys() & set(names), unused_name(self.path / BACKUP)
        for name in leaving:
            origin = self._origin(name, listed)
            if origin is Origin.OURS:
                (self.path / name).unlink()
            elif origin is Origin.UNPROVEN:
                (backup / name).parent.mkdir(parents=True, exist_ok=True)
                (self.path / name).rename(backup / name)
        if leaving:
            self._write_manifest({name: listed[name] for name in listed.keys() - leaving})

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keep the folder for this run alone. The system frees it however the run ends."""
        self.path.mkdir(parents=True, exist_ok=True)
        with (self.path / LOCK).open("ab") as file:
            try:
                if sys.platform == "win32":
                    import msvcrt

                    msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
                else:
                    import fcntl

                    fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except (BlockingIOError, PermissionError):
                raise InputError(
                    f"Another run is writing to {self.path}. Wait for it, or name another folder."
                ) from None
            yield

    def _listed(self) -> Digests:
        """Return the manifest's files that are still there."""
        if not exists(self.path / MANIFEST):
            return {}
        manifest = read_manifest(self.path)
        present = [name for name in manifest["files"] if exists(self.path / name)]
        if present and manifest.get("kind") != self.kind:
            raise InputError(
                f"{self.path} holds another kind of output ({manifest.get('kind')}), which would "
                "be lost. Name another folder."
            )
        return {name: manifest["digests"].get(name) for name in present}

    def _require_free(self, names: Iterable[str], listed: Digests) -> None:
        for name in names:
            require_replaceable(self.path / name, self._origin(name, listed), "folder")

    def _origin(self, name: str, listed: Digests) -> Origin:
        path = self.path / name
        if not exists(path):
            return Origin.ABSENT
        if is_input(path):
            return Origin.INPUT
        if name not in listed or path.is_symlink() or not path.is_file():
            return Origin.FOREIGN
        if listed[name] is not None:
            return Origin.OURS if listed[name] == _digest(path) else Origin.EDITED
        beginning = _BEGINNINGS.get(name, _BEGINNINGS.get(path.suffix, b""))
        with path.open("rb") as file:
            return Origin.UNPROVEN if re.match(beginning, file.read(1000)) else Origin.EDITED

    def _adopt(self, partials: Mapping[str, Path]) -> None:
        """Give complete files their names. They are listed first, in case the run is stopped."""
        digests = {name: _digest(partial) for name, partial in partials.items()}
        self._write_manifest(self._listed() | digests)
        for name, partial in partials.items():
            partial.replace(self.path / name)

    def _write_manifest(self, listed: Digests) -> None:
        digests = {name: digest for name, digest in sorted(listed.items()) if digest}
        manifest = {"format": FORMAT, "kind": self.kind, "files": sorted(listed)}
        with partial_file(self.path / MANIFEST) as partial:
            partial.write_bytes(encoded(json_text(manifest | {"digests": digests})))
            partial.replace(self.path / MANIFEST)


def check_writable(folder: Path, kind: str, names: Iterable[str]) -> None:
    """Raise an `InputError` unless these files can be written to a folder of this kind."""
    with writing_errors(folder):
        OutputFolder(folder, kind).check(names)


def write_folder(folder: Path, kind: str, files: Mapping[str, str | bytes]) -> None:
    """Write files in place of an earlier run's, or raise an `InputError`."""
    with writing_errors(folder):
        OutputFolder(folder, kind).replace(files)


def read_manifest(folder: Path) -> dict[str, Any]:
    """Return a folder's manifest: its ``format``, ``kind``, ``files`` and their ``digests``."""
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        newer = manifest["format"] > FORMAT
        manifest["digests"] = dict(manifest.get("digests", {}))
        root = folder.resolve()
        parents = {(folder / name).parent for name in manifest["files"]}
        inside = all(parent.resolve().is_relative_to(root) for parent in parents)
    except (OSError, ValueError, KeyError, TypeError, RuntimeError):
        inside = newer = False
    if newer:
        raise InputError(
            f"{folder} has format {manifest['format']}, and this flexverify reads up to {FORMAT}. "
            "Upgrade flexverify."
        )
    if not inside:
        raise InputError(
            f"{folder} has no sound {MANIFEST}, so it is not a folder that flexverify wrote. "
            "Name another."
        )
    return dict(manifest)


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
