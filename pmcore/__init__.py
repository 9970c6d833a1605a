"""When to service or replace equipment, what that saves, and how sure the answer is.

The public names are those of `__all__`, which `__init__.pyi` lists; everything else is private. Each is
loaded at its first use, so that a script or a command pays only for what it needs.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
