"""Import jsonschema, which Altair needs, without its checker of internationalised addresses.

That checker compiles a grammar on import, which takes seconds in every notebook. Nothing in a
chart uses it.
"""

import sys
from importlib import import_module

SLOW_MODULE = "rfc3987_syntax"

if SLOW_MODULE not in sys.modules:
    sys.modules[SLOW_MODULE] = None  # type: ignore[assignment]
    try:
        import_module("jsonschema")
    finally:
        del sys.modules[SLOW_MODULE]
