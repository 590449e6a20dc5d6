"""C3PO, a 3-bit constant-modulus precoder for massive MU-MIMO: the golden model.

The names in `__all__` are the public interface. The submodules are internal.
"""

from .api import Precoding, precode, trace
from .errors import InputError, QuantizationWarning
from .formats import Format, Formats

__version__ = "0.1.0"
__all__ = [
    "Format",
    "Formats",
    "InputError",
    "Precoding",
    "QuantizationWarning",
    "precode",
    "trace",
]
