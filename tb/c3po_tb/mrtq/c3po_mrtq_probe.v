// c3po_mrtq with its accumulators brought out as one word, like c3po_core_probe.
`default_nettype none

module c3po_mrtq_probe #(
    parameter integer B = 32,
    parameter integer U = 16,
    parameter integer X_BITS = 8
) (
    // @PORTS@
    output wire [B*2*X_BITS-1:0] x,
    output wire iteration_begins,
    output wire iteration_ends,
    output wire x_changes
);
  // @CORE@

  genvar b;
  generate
    for (b = 0; b < B; b = b + 1) begin : g_antenna
      assign x[b*2*X_BITS+:2*X_BITS] = core.g_antenna[b].u_pe.sum;
    end
  endgenerate
  assign iteration_begins = start && ready;
  assign iteration_ends = done;
  assign x_changes = core.finish;
endmodule

`default_nettype wire
