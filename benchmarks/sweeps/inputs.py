"""Everything that a sweep's numbers depend on: its fingerprint, and the job that workers get."""

import ast
import hashlib
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from importlib.metadata import PackageNotFoundError, version
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from benchmarks.cases.case import Case, make_case
from benchmarks.common import registry
from benchmarks.common.errors import AnalysisError, InputError, unknown
from benchmarks.common.scripts import allow_scripts, scripts_allowed
from benchmarks.common.user_code import Script
from benchmarks.models.function import Stepwise
from benchmarks.models.model import Model
from benchmarks.sweeps.plan import Plan

_PACKAGES = ("benchmarks", "fea", "meshes", "prbm")
_LIBRARIES = ("numpy", "scipy", "gmsh", "meshio")


class InputFile(NamedTuple):
    """A user's file, as it was when the sweep began.

    Its place is text, since a worker on another system could not load a `Path`.
    """

    place: str
    name: str
    content: bytes

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> "InputFile":
        """Return a file as it is now."""
        try:
            return cls(str(Path(path).absolute()), Path(path).name, Path(path).read_bytes())
        except OSError as error:
            raise InputError(f"{path} cannot be read: {error.strerror}. Check the path.") from None

    @property
    def path(self) -> Path:
        """Where the file was."""
        return Path(self.place)

    @contextmanager
    def on_disk(self) -> Iterator[Path]:
        """Yield the file's path, or that of a copy if it is not on this machine or has changed."""
        if self._is_there():
            yield self.path
            if not self._is_there():
                raise AnalysisError(
                    f"{self.path} changed while it was in use. Run the sweep again."
                )
            return
        with TemporaryDirectory(prefix="flexverify-") as folder:
            copy = Path(folder) / self.name
            copy.write_bytes(self.content)
            yield copy

    def _is_there(self) -> bool:
        with suppress(OSError):
            return self.path.is_file() and self.path.read_bytes() == self.content
        return False


@dataclass(frozen=True)
class Job:
    """What a worker needs for any point. It carries its files, so the disk need not be shared."""

    type: str
    keys: dict[str, Any]  # of the base case, but for those that name files
    files: dict[str, InputFile]  # by the key of the case that names each
    bundled_models: tuple[str, ...]
    models: tuple[Model, ...]  # the user's
    source: str
    allows_scripts: bool
    theory_check: bool = False
    timeout: float | None = None

    @contextmanager
    def base_case(self) -> Iterator[Case]:
        """Yield the base case, while its files are on this machine's disk."""
        with allow_scripts(self.allows_scripts), ExitStack() as stack:
            paths = {key: stack.enter_context(file.on_disk()) for key, file in self.files.items()}
            yield make_case(self.type, **self.keys, **paths)

    @property
    def all_models(self) -> list[Model]:
        """The bundled models that are asked, and the user's."""
        return [*(registry.models()[name] for name in self.bundled_models), *self.models]

    @property
    def scripts(self) -> list[Script]:
        """The files of the models."""
        functions = [model.predict for model in self.models]
        return [part.script for part in functions if isinstance(part, Stepwise) and part.script]


def make_job(
    base: Case,
    models: Sequence[Model],
    only: Sequence[str] = (),
    *,
    theory_check: bool = False,
    timeout: float | None = None,
) -> Job:
    """Return the job for a case and a user's models. ``only`` names those to ask, if not all."""
    paths = {key: value for key, value in base.given.items() if isinstance(value, os.PathLike)}
    if paths:  # a file that cannot be used would fail every point
        base.family.model(base, base.family.series(base).divisions[0])
    if not all(isinstance(model.predict, Stepwise) and model.predict.script for model in models):
        raise InputError(
            "A sweep takes models as files, so that it can tell when one has changed. Put the "
            "function in a file, and give its path."
        )
    if models and not any(model.applies_to(base) for model in models):
        raise InputError(
            f"{models[0].name} is a model of {' and '.join(models[0].families)}, and the "
            f"case is a {base.type}. Check `flexures` in its file."
        )
    bundled = [name for name, model in registry.models().items() if base.type in model.families]
    known = bundled + [model.name for model in models if model.applies_to(base)]
    for name in only:
        if name not in known:
            raise InputError(f"--only: {unknown(f'{base.type} model', name, known)}")
    return Job(
        type=base.type,
        keys={key: value for key, value in base.given.items() if key not in paths},
        files={key: InputFile.read(path) for key, path in paths.items()},
        bundled_models=tuple(name for name in bundled if name in (only or known)),
        models=tuple(replace(m, base_case=None) for m in models if m.name in (only or known)),
        source=source_digest(),
        allows_scripts=scripts_allowed(),
        theory_check=theory_check,
        timeout=timeout,
    )


def fingerprint(plan: Plan, job: Job) -> str:
    """Return a digest that changes whenever any point's numbers might."""
    imported: dict[Path, bytes] = {}
    for script in job.scripts:
        _add_imports(script.text, Path(script.folder), imported)
    for file in job.files.values() if job.allows_scripts else ():
        _add_includes(file, imported)
    return _digest(
        repr((job.type, sorted(job.keys.items()), [axis.name for axis in plan.axes])).encode(),
        repr((job.bundled_models, job.theory_check)).encode(),
        *(axis.values.tobytes() for axis in plan.axes),
        plan.levels.tobytes(),
        *(
            part
            for file in job.files.values()
            for part in (ascii(file.name).encode(), file.content)
        ),
        repr([model.name for model in job.models] + [part.text for part in job.scripts]).encode(),
        *imported.values(),
        repr([job.source, *map(_version, _LIBRARIES)]).encode(),
    )


def source_digest() -> str:
    """Return a digest of flexverify's code and constants, as they are on the disk."""
    parts = []
    for package in _PACKAGES:
        spec = find_spec(package)
        assert spec and spec.origin
        root = Path(spec.origin).parent
        paths = [*root.rglob("*.py"), *root.rglob("*.json")]
        for name in sorted(path.relative_to(root).as_posix() for path in paths):
            parts += [name.encode(), (root / name).read_bytes().replace(b"\r\n", b"\n")]
    return _digest(*parts)


def _add_imports(code: str | bytes, folder: Path, found: dict[Path, bytes]) -> None:
    """Add the modules and packages of a folder that some code imports, directly or not."""
    try:
        nodes = list(ast.walk(ast.parse(code)))
    except (SyntaxError, ValueError):
        return
    names = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    names += [node.module for node in nodes if isinstance(node, ast.ImportFrom) and node.module]
    for top in (name.partition(".")[0] for name in names):
        for path in [folder / f"{top}.py", *sorted((folder / top).rglob("*.py"))]:
            if path not in found and path.is_file():
                found[path] = InputFile.read(path).content
                _add_imports(found[path], folder, found)


def _add_includes(script: InputFile, found: dict[Path, bytes]) -> None:
    """Add the files that a gmsh script reads by name, directly or not."""
    for name in re.findall(
        rb'(?:Include|Merge|ShapeFromFile)[\s(]*"([^"\0\n]{1,200})"', script.content
    ):
        path = (script.path.parent / os.fsdecode(name)).resolve()
        if path not in found and path.is_file():
            file = InputFile.read(path)
            found[path] = file.content
            _add_includes(file, found)


def _version(library: str) -> str:
    try:
        return version(library)
    except PackageNotFoundError:
        return ""


def _digest(*parts: bytes) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()
