"""Find the model that a study names, whether it is built in or a user's own."""

import pkgutil
from importlib import import_module
from pathlib import Path
from typing import Any

from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.origin import locate, model_file
from uncertain_ypr.inputs.tables.text import decode, is_confined, read_bytes
from uncertain_ypr.models.kinds.model_type import ModelType
from uncertain_ypr.models.kinds.user import Formula, from_source
from uncertain_ypr.models.kinds.user_code import instance_of

from . import messages

ENTRY_POINTS = "uncertain_ypr.models"
BUILTIN = [module.name for module in pkgutil.iter_modules([str(Path(__file__).with_name("builtin"))])]
_MOST_SOURCE_BYTES = 10_000_000
_registered: dict[str, Any] = {}


def builtin(name: str) -> ModelType:
    model: ModelType = import_module(f".builtin.{name}", __package__).MODEL
    return model


def register_model(name: str, model: Any) -> None:
    """Make a model of your own available to studies, under a name.

    Parameters
    ----------
    name : str
        The name to give under ``[model]``. It must have no colon, and must not be that of a built-in model. Registering
        a name again replaces the earlier model.
    model : class or instance
        It has ``parameters``, a tuple of names, and a method ``ypr(F, tc, p)`` that returns yield per recruit. F
        [1/year], the age at capture tc [years] and each ``p[name]`` are arrays. A method ``spr(F, tc, p)`` is optional.
        A class is called with no arguments.

    Raises
    ------
    StudyError
        If the name cannot be used, or the model lacks ``parameters`` or ``ypr``.
    """
    if not isinstance(name, str) or not name or name in BUILTIN or ":" in name:
        raise StudyError(messages.name_cannot_be_registered(name))
    _registered[name] = instance_of(name, model)


def find_model(name: str, folder: Path, allow_code: bool) -> ModelType:
    """Return the model with this name: built in, in a Python file, registered or installed, in that order.

    A name such as ``my_file.py:MyModel`` is relative to ``folder``, and the file is run only with ``allow_code``.
    """
    if name in BUILTIN:
        return builtin(name)
    if is_confined():
        raise StudyError(messages.page_runs_no_code(name))
    if file := model_file(name):
        if not allow_code:
            raise StudyError(messages.code_not_allowed(name))
        path = locate(file, folder)
        return from_source(name, decode(read_bytes(path, _MOST_SOURCE_BYTES), path)[0], str(path))
    if name in _registered:
        return Formula(name, instance_of(name, _registered[name]))
    from importlib.metadata import entry_points

    installed = entry_points(group=ENTRY_POINTS)
    if name not in installed.names:
        raise StudyError(messages.no_such_model(name, [*BUILTIN, *_registered, *sorted(installed.names)]))
    try:
        model = installed[name].load()
    except Exception as error:
        raise StudyError(messages.installed_model_not_loaded(name, error)) from None
    return Formula(name, instance_of(name, model))
