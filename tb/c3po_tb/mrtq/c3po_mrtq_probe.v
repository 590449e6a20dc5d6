// c3po_mrtq with its accumulators brought out as one word, like c3po_core_probe.
`default_nettype none

module c3po_mrtq_probe;
  // @DESIGN@
  wire [B*2*X_BITS-1:0] x;

  genvar b;
  generate
    for (b = 0; b < B; b = b + 1) begin : g_antenna
      assign x[b*2*X_BITS+:2*X_BITS] = core.g_antenna[b].u_pe.sum;
    end
  endgenerate
  wire iteration_begins = start && ready;
  wire iteration_ends = done;
  wire x_changes = core.finish;
endmodule

`default_nettype wire
