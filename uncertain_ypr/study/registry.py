"""Find the model that a study names. Built-in models and users' own come in by this one door."""

import hashlib
import pkgutil
import sys
import traceback
import types
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import StudyError
from ..files import folded
from ..names import suggestion
from ..tables.text import decode, is_confined, read_bytes, uploaded_names

if TYPE_CHECKING:
    from ..models.model_type import ModelType

ENTRY_POINTS = "uncertain_ypr.models"
BUILTIN = [module.name for module in pkgutil.iter_modules([str(Path(__file__).parents[1] / "models" / "builtin")])]
_registered: dict[str, Any] = {}


def builtin(name: str) -> "ModelType":
    model: ModelType = import_module(f"..models.builtin.{name}", __package__).MODEL
    return model


def _formula(name: str, formula: Any, source: str | None = None) -> "ModelType":
    model: ModelType = import_module("..models.user", __package__).Formula(name, _instance(name, formula), source)
    return model


def describe_failure(error: BaseException) -> str:
    """An exception in a user's code, with the line that raised it."""
    package = str(Path(__file__).parents[1])
    frames = [f for f in traceback.extract_tb(error.__traceback__) if not f.filename.startswith(package)]
    place = f" ({Path(frames[0].filename).name}, line {frames[0].lineno})" if frames else ""
    return f"{type(error).__name__}: {error}{place}"


def _instance(name: str, model: Any) -> Any:
    try:
        model = model() if isinstance(model, type) else model
    except Exception as error:
        raise StudyError(f"model {name} could not be created with no arguments: {describe_failure(error)}") from None
    names = getattr(model, "parameters", None)
    if not isinstance(names, tuple | list) or not all(isinstance(item, str) for item in names):
        raise StudyError(f'model {name}: parameters must be a tuple of names, such as ("M", "K"); found {names!r}.')
    if not callable(getattr(model, "ypr", None)):
        raise StudyError(f"model {name} has no method ypr(self, F, tc, p). Add it.")
    return model


def from_source(name: str, source: str, filename: str) -> "ModelType":
    module = types.ModuleType("uncertain_ypr_model_" + hashlib.sha256(source.encode()).hexdigest()[:16])
    module.__file__ = filename
    sys.modules[module.__name__] = module
    try:
        exec(compile(source, filename, "exec"), module.__dict__)
    except (Exception, SystemExit) as error:
        raise StudyError(f"model {name} could not be loaded: {describe_failure(error)}") from None
    attribute = name.rpartition(":")[2]
    if not hasattr(module, attribute):
        classes = [key for key, value in vars(module).items() if isinstance(value, type)]
        advice = suggestion(attribute, classes) if classes else "Define the class there."
        raise StudyError(f"model {name}: the file has no {attribute}. {advice}")
    return _formula(name, getattr(module, attribute), source)


def register_model(name: str, model: Any) -> None:
    """Let studies use ``model``, a class or an instance, as ``name``.

    The model has ``parameters``, a tuple of names, and a method ``ypr(F, tc, p)``. A method
    ``spr(F, tc, p)`` is optional. Registering a name again replaces the earlier model.
    """
    if not isinstance(name, str) or not name or name in BUILTIN or ":" in name:
        raise StudyError(f"a model cannot be registered as {name!r}. Take a name that is not built in, with no colon.")
    _registered[name] = _instance(name, model)


def model_file(name: str) -> str | None:
    """The path in a name of the form ``file.py:Class``."""
    file = name.rpartition(":")[0]
    return file if file.lower().endswith(".py") else None


def locate(file: str, folder: Path) -> Path:
    """A path in a study, which may have been written on Windows. Uploads lie side by side, and are in any case."""
    path = folder / Path(file.replace("\\", "/")).expanduser()
    if is_confined() and path.parent == folder:
        names = [name for name in uploaded_names() if folded(name) == folded(path.name)]
        return folder / names[0] if len(names) == 1 else path
    return path


def find_model(name: str, folder: Path, allow_code: bool) -> "ModelType":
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
        return _formula(name, _registered[name])
    from importlib.metadata import entry_points

    installed = entry_points(group=ENTRY_POINTS)
    if name not in installed.names:
        advice = suggestion(name, [*BUILTIN, *_registered, *sorted(installed.names)])
        raise StudyError(f'there is no model "{name}". {advice} A model of your own is "my_file.py:MyModel".')
    try:
        model = installed[name].load()
    except Exception as error:
        raise StudyError(f"the installed model {name} could not be loaded: {describe_failure(error)}") from None
    return _formula(name, model)
