// Packs a complex factor a for c3po_product, in one cycle. Neither part may be the most negative.
// With K a power of two, `factor` stands for a.re + K a.im in its low half, and for -a.im + K a.re in
// its high half. Where a half's low part is negative, it has borrowed 1 from the part above it.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_factor #(
    parameter integer BITS = 7  // of a part
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire [2*BITS-1:0] a,  // {im, re}
    output reg [4*BITS-1:0] factor  // as c3po_product takes it
);
  wire [BITS-1:0] re = a[0+:BITS], im = a[BITS+:BITS], minus_im = -im;
  wire im_is_positive = !im[BITS-1] && im != 0;
  always @(posedge clk)
    factor <= {
      re - {{(BITS - 1) {1'b0}}, im_is_positive},
      minus_im,
      im - {{(BITS - 1) {1'b0}}, re[BITS-1]},
      re
    };
endmodule

`default_nettype wire
