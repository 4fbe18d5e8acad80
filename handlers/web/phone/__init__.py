"""Pages for a keypad phone, behind a link. Each module here adds its routes to the guard's blueprint."""

import importlib
import pkgutil

from handlers.web.phone.guard import blueprint

__all__ = ["blueprint"]

for _module in pkgutil.iter_modules(__path__, f"{__name__}."):
    importlib.import_module(_module.name)
