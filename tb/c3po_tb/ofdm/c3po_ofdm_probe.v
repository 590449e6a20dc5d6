// c3po_ofdm with the R that each engine sees and the phases that it chooses brought out. The model
// says in which cycles they must hold a value.
`default_nettype none

module c3po_ofdm_probe;
  // @DESIGN@
  wire [ENGINES*U*2*R_BITS-1:0] r;
  wire [ENGINES-1:0] flagged;  // a value that went into that R has saturated
  wire [ENGINES*3-1:0] phases = core.phases;
  // An OFDM symbol enters the first station, or leaves the last.
  wire at_an_end_of_the_ring = core.launch || core.u_ring.moves_on && core.u_ring.held[STATIONS-1];

  genvar n;
  generate
    for (n = 0; n < ENGINES; n = n + 1) begin : g_engine
      assign r[n*U*2*R_BITS+:U*2*R_BITS] = core.g_ring.g_engine[n].u_engine.r;
      assign flagged[n] = core.g_ring.lines[n][U*(2*R_BITS+4)];
    end
  endgenerate
endmodule

`default_nettype wire
