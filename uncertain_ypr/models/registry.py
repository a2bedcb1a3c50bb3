"""Find the model that a study names. Built-in models and users' own come in by this one door."""

import pkgutil
from importlib import import_module
from pathlib import Path
from typing import Any

from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.origin import locate, model_file
from uncertain_ypr.inputs.tables.text import decode, is_confined, read_bytes
from uncertain_ypr.support.names import suggestion

from .model_type import ModelType
from .user import Formula, from_source
from .user_code import describe_failure, instance_of

ENTRY_POINTS = "uncertain_ypr.models"
BUILTIN = [module.name for module in pkgutil.iter_modules([str(Path(__file__).with_name("builtin"))])]
_registered: dict[str, Any] = {}


def builtin(name: str) -> ModelType:
    model: ModelType = import_module(f".builtin.{name}", __package__).MODEL
    return model


def register_model(name: str, model: Any) -> None:
    """Let studies use ``model``, a class or an instance, as ``name``.

    The model has ``parameters``, a tuple of names, and a method ``ypr(F, tc, p)``. A method
    ``spr(F, tc, p)`` is optional. Registering a name again replaces the earlier model.
    """
    if not isinstance(name, str) or not name or name in BUILTIN or ":" in name:
        raise StudyError(f"a model cannot be registered as {name!r}. Take a name that is not built in, with no colon.")
    _registered[name] = instance_of(name, model)


def find_model(name: str, folder: Path, allow_code: bool) -> ModelType:
    if name in BUILTIN:
        return builtin(name)
    if is_confined():
        raise StudyError(
            f'"{name}" is not a built-in model, and this page runs no other code. Choose a built-in one, '
            "or download the study and use the command run."
        )
    if file := model_file(name):
        if not allow_code:
            raise StudyError(
                f"{name} is Python code, which can do anything on this computer. "
                "If you trust it, add --allow-code (in Python, allow_code=True)."
            )
        path = locate(file, folder)
        return from_source(name, decode(read_bytes(path, 10_000_000), path)[0], str(path))
    if name in _registered:
        return Formula(name, instance_of(name, _registered[name]))
    from importlib.metadata import entry_points

    installed = entry_points(group=ENTRY_POINTS)
    if name not in installed.names:
        advice = suggestion(name, [*BUILTIN, *_registered, *sorted(installed.names)])
        raise StudyError(f'there is no model "{name}". {advice} A model of your own is "my_file.py:MyModel".')
    try:
        model = installed[name].load()
    except Exception as error:
        raise StudyError(f"the installed model {name} could not be loaded: {describe_failure(error)}") from None
    return Formula(name, instance_of(name, model))
