"""Load a user's model, and check that it has what a model needs."""

import hashlib
import sys
import types
from typing import Any

from uncertain_ypr.errors import StudyError
from uncertain_ypr.models import messages


def instance_of(name: str, model: Any) -> Any:
    """Return the model, or an instance if it is a class. Raise ``StudyError`` if it lacks ``parameters`` or ``ypr``."""
    try:
        model = model() if isinstance(model, type) else model
    except Exception as error:
        raise StudyError(messages.model_not_created(name, error)) from None
    names = getattr(model, "parameters", None)
    if not isinstance(names, tuple | list) or not all(isinstance(item, str) for item in names):
        raise StudyError(messages.parameters_are_not_names(name, names))
    if not callable(getattr(model, "ypr", None)):
        raise StudyError(messages.model_has_no_ypr(name))
    return model


def run_source(name: str, source: str, filename: str) -> Any:
    """Run the Python text ``source``, and return its model. ``name`` has the form ``my_file.py:MyModel``."""
    module = types.ModuleType("uncertain_ypr_model_" + hashlib.sha256(source.encode()).hexdigest()[:16])
    module.__file__ = filename
    sys.modules[module.__name__] = module
    try:
        exec(compile(source, filename, "exec"), module.__dict__)
    except (Exception, SystemExit) as error:
        raise StudyError(messages.model_file_not_loaded(name, error)) from None
    attribute = name.rpartition(":")[2]
    if not hasattr(module, attribute):
        classes = [key for key, value in vars(module).items() if isinstance(value, type)]
        raise StudyError(messages.model_not_in_file(name, attribute, classes))
    return instance_of(name, getattr(module, attribute))
