// c3po_axis with x and its slots brought out, like c3po_core_probe.
`default_nettype none

module c3po_axis_probe;
  // @DESIGN@
  wire [B*2*X_BITS-1:0] x;  // of the vector that waits, by antenna
  reg iterated;  // with slot_begins: the slot before was a product of an iteration

  genvar b;
  generate
    for (b = 0; b < B; b = b + 1) begin : g_antenna
      assign x[b*2*X_BITS+:2*X_BITS] = core.g_antenna[b%(B/U)*U+b/(B/U)].u_antenna.waiting_x;
    end
  endgenerate
  wire slot_begins = core.g_antenna[0].u_antenna.swapping;
  wire turn = core.turn;
  always @(posedge aclk) iterated <= core.step && !core.preparing;
endmodule

`default_nettype wire
