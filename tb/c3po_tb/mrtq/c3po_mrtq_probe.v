// c3po_mrtq with its accumulators brought out as one word, like c3po_core_probe.
`default_nettype none

module c3po_mrtq_probe #(
    parameter integer B = 32,
    parameter integer U = 16,
    parameter integer H_BITS = 11,
    parameter integer X_BITS = 22
) (
    input wire clk,
    input wire rst,
    input wire load_h,
    input wire [$clog2(U)-1:0] load_row,
    input wire [$clog2(U)-1:0] load_col,
    input wire [(B/U)*2*H_BITS-1:0] h_data,
    input wire start,
    input wire [U*12-1:0] s,
    output wire ready,
    output wire done,
    output wire [2*B-1:0] phases,

    output wire [B*2*X_BITS-1:0] x,
    output wire iteration_begins,
    output wire iteration_ends,
    output wire x_changes
);
  c3po_mrtq #(`C3PO_PARAMETERS) core (
      .clk(clk),
      .rst(rst),
      .load_h(load_h),
      .load_row(load_row),
      .load_col(load_col),
      .h_data(h_data),
      .start(start),
      .s(s),
      .ready(ready),
      .done(done),
      .phases(phases)
  );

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
