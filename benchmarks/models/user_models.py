"""Models from a user's Python file, or from functions."""

import inspect
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from benchmarks.cases.case import family_named
from benchmarks.cases.structured import naming
from benchmarks.common import registry
from benchmarks.common.errors import InputError
from benchmarks.common.text import read_text
from benchmarks.common.user_code import Script, place
from benchmarks.models.function import Stepwise, define_model
from benchmarks.models.model import Model

MAX_BYTES = 1_000_000

ModelSource = Model | Callable[..., Any] | str | Path
ModelSources = ModelSource | Sequence[ModelSource]


def load_models(path: str | Path) -> tuple[Model, ...]:
    """Run a Python file, and return its models.

    The model is the function ``model``, and has the file's name. A file with several has functions
    ``model_NAME``. The file may also set ``name``, ``flexures``, ``valid_range`` and ``base_case``;
    `define_model` says what they mean. The models can be pickled, and hold the file's text.

    Parameters
    ----------
    path : str or Path

    Returns
    -------
    tuple of Model

    Raises
    ------
    InputError
        It names the file and its line.
    """
    file = Path(path)
    script = Script(str(file), read_text(file, MAX_BYTES), str(file.absolute().parent))
    defined = vars(script.module)

    def setting(key: str, *kinds: type) -> Any:
        if key in defined and not isinstance(defined[key], kinds):
            where = place(script.path, script.line_of(key))
            raise InputError(f"{where}: {key} must be text in quotes, not {defined[key]!r:.60}.")
        return defined.get(key)

    named = setting("flexures", str, list, tuple) or ()
    with naming(place(script.path, script.line_of("flexures"))):
        families = [family_named(f).name for f in ([named] if isinstance(named, str) else named)]
    base_case = setting("base_case", str, Path, dict)
    stem = setting("name", str) or file.stem
    return tuple(
        define_model(
            Stepwise(key, script),
            key.removeprefix("model_") if key.startswith("model_") else stem,
            flexures=families,
            source=(defined["__doc__"] or "").strip().partition("\n")[0] or None,
            valid_range=setting("valid_range", str) or "",
            base_case=file.parent / base_case if isinstance(base_case, str | Path) else base_case,
        )
        for key in _function_names(script)
    )


def as_models(sources: ModelSources) -> tuple[Model, ...]:
    """Return the models of paths, functions and models, each under a name that is not taken."""
    models: list[Model] = []
    for source in sources if isinstance(sources, list | tuple) else [sources]:
        if isinstance(source, Model):
            models.append(source)
        elif isinstance(source, str | os.PathLike):
            models += load_models(Path(source))
        elif callable(source):
            models.append(define_model(source))
        else:
            raise InputError(f"{source!r:.60} is no model. Give a function, or a file's path.")
    taken = {*registry.models(), "reference", "calibrated"}
    for model in models:
        if model.name in taken:
            raise InputError(
                f"The name {model.name!r} is taken. Rename your model, or set another name in its "
                'file, as in name = "my-model".'
            )
        taken.add(model.name)
    return tuple(models)


def _function_names(script: Script) -> list[str]:
    """Return the functions that are named as models, or else the file's only one."""
    functions = {key: value for key, value in vars(script.module).items() if callable(value)}
    own = [
        key
        for key, value in functions.items()
        if inspect.isfunction(value) and value.__module__ == script.module.__name__
        if not key.startswith("_") and key != "in_range"
    ]
    named = ["model"] * ("model" in functions) or [key for key in own if key.startswith("model_")]
    if not named and len(own) != 1:
        found = f"several functions ({', '.join(own)})" if own else "no function"
        raise InputError(
            f"{script.path} has {found}. Name the model `model`, as in def model(case, gamma=0.85)."
        )
    return named or own
