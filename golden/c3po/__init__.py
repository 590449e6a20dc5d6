"""C3PO, a 3-bit constant-modulus precoder for massive MU-MIMO: the golden model.

The names in `__all__` are the public interface. The submodules are internal.
"""

from .api.driver import Driver
from .api.error_rates import ber, tune
from .api.ofdm_precoding import precode_ofdm
from .api.own_channels import load_channels
from .api.precoding import Precoding, precode, safe_scale, trace
from .errors import DivergenceWarning, InputError, QuantizationWarning
from .fixedpoint.formats import Format, Formats
from .link.plots import plot
from .link.results import Curve, ErrorRates

__version__ = "0.2.0"
__all__ = [
    "Curve",
    "DivergenceWarning",
    "Driver",
    "ErrorRates",
    "Format",
    "Formats",
    "InputError",
    "Precoding",
    "QuantizationWarning",
    "ber",
    "load_channels",
    "plot",
    "precode",
    "precode_ofdm",
    "safe_scale",
    "trace",
    "tune",
]
