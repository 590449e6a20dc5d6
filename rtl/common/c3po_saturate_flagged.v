// Saturates a sum {im, re} to the format of r, in one cycle, and adds that event to a flag.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_saturate_flagged #(
    parameter integer SUM_BITS = 12,  // bits of a part of the sum
    parameter integer R_BITS   = 11   // bits of a part of the residual r
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire [2*SUM_BITS-1:0] sum,  // {im, re}
    input wire saturated_in,  // an earlier value has saturated
    output reg [2*R_BITS-1:0] r,  // the sum, saturated
    output reg saturated  // that earlier value or this one has
);
  wire [2*R_BITS-1:0] clipped;
  c3po_floor_saturate #(
      .IN_BITS (SUM_BITS),
      .OUT_BITS(R_BITS)
  ) u_resize (
      .in (sum),
      .out(clipped)
  );

  // In a part that fits, these bits are all equal.
  wire [SUM_BITS-R_BITS:0] re_top = sum[SUM_BITS-1:R_BITS-1];
  wire [SUM_BITS-R_BITS:0] im_top = sum[2*SUM_BITS-1:SUM_BITS+R_BITS-1];
  always @(posedge clk) begin
    r <= clipped;
    saturated <= saturated_in || |re_top && !(&re_top) || |im_top && !(&im_top);
  end
endmodule

`default_nettype wire
