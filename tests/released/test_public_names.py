"""Public classes are stored under public names, wherever their files may move."""

import inspect
from types import ModuleType

import pytest

import sksrgm


@pytest.mark.parametrize("package", sksrgm._MODULES)
def test_classes_are_stored_under_a_public_name(package):
    module = getattr(sksrgm, package)
    classes = [thing for name in module.__all__ if inspect.isclass(thing := getattr(module, name))]
    assert {cls.__module__ for cls in classes} <= {f"sksrgm.{package}"}
    assert type(module) is ModuleType
