"""Load a user's model, and say where their code fails."""

import hashlib
import sys
import traceback
import types
from pathlib import Path
from typing import Any

from uncertain_ypr.errors import StudyError
from uncertain_ypr.support.names import suggestion


def describe_failure(error: BaseException) -> str:
    """An exception in a user's code, with the line that raised it."""
    package = str(Path(__file__).parents[1])
    frames = [f for f in traceback.extract_tb(error.__traceback__) if not f.filename.startswith(package)]
    place = f" ({Path(frames[0].filename).name}, line {frames[0].lineno})" if frames else ""
    return f"{type(error).__name__}: {error}{place}"


def instance_of(name: str, model: Any) -> Any:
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


def run_source(name: str, source: str, filename: str) -> Any:
    """The model that a file of Python defines."""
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
    return instance_of(name, getattr(module, attribute))
