"""What the checks of the streaming tops share."""

from pathlib import Path

HANDSHAKES = Path(__file__).with_name("c3po_stream_proof.v")
