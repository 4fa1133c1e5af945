"""jamlab: a traffic-flow laboratory for the lecture hall.

The names in `__all__` are the whole Python interface; all else may change.
"""

from typing import TYPE_CHECKING

__all__ = ["InputError", "model_names", "preset_names", "run", "sweep"]

if TYPE_CHECKING:
    from .core.api import InputError, model_names, preset_names, run, sweep
else:

    def __getattr__(name: str) -> object:
        """Load NumPy and the models on first use, so that importing jamlab costs nothing."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from .core import api

        return getattr(api, name)

    def __dir__() -> list[str]:
        return __all__
