"""The clinic's console. Each module here adds its pages or sections: see `frame`."""

import importlib
import pkgutil

from handlers.web.console.frame import blueprint

__all__ = ["blueprint"]

for _module in pkgutil.iter_modules(__path__, f"{__name__}."):
    importlib.import_module(_module.name)
