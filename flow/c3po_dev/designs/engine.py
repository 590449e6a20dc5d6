"""What the checks of the designs around `c3po_engine` share."""

from c3po.fixedpoint.formats import Formats

# In the first, narrowings saturate. In the second, values gain bits where they usually lose them.
NARROW = Formats.parse("x=12/6,tau_x=10/9,h=9/6,mac_w=15/12,tree=13/11,w=10/9,mac_z=14/9,proj=9/5")
UNEVEN = Formats.parse(
    "x=8/8,tau_x=12/11,h=8/5,mac_w=13/11,tree=16/12,w=14/6,mac_z=15/9,proj=16/10"
)
TOO_LONG = [({name: 25}, "formats_need") for name in Formats().parameters() if "BITS" in name]
