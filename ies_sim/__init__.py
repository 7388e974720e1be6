"""Dispatch, simulate, assess and plan integrated energy systems. `ies_sim.public` lists the API."""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from ies_sim.version import VERSION

__version__ = VERSION

if TYPE_CHECKING:
    from ies_sim.public import *  # noqa: F403
else:
    # Pyomo and pandas take a second to import, which `ies-sim --help` should not wait for.

    def __getattr__(name: str) -> Any:
        if name == "__all__" or not (name.startswith("_") or find_spec(f"ies_sim.{name}")):
            public = import_module("ies_sim.public")
            if name == "__all__" or name in public.__all__:
                return getattr(public, name)
        raise AttributeError(f"module 'ies_sim' has no attribute '{name}'")

    def __dir__() -> list[str]:
        return __getattr__("__all__")
