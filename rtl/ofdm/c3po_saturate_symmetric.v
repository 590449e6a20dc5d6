// Narrows {im, re} in one cycle. It saturates at +-max, so that the result can be negated.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_saturate_symmetric #(
    parameter integer IN_BITS  = 12,  // of a part; at least OUT_BITS
    parameter integer OUT_BITS = 11   // of a part of `out`
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire [2*IN_BITS-1:0] in,  // {im, re}
    input wire flagged_in,  // a value that `in` was made from has saturated
    output reg [2*OUT_BITS-1:0] out,  // {im, re}, saturated
    output reg flagged  // that, or this one has
);
  wire [1:0] changed;
  genvar part;
  generate
    for (part = 0; part < 2; part = part + 1) begin : g_part
      wire [IN_BITS-OUT_BITS:0] top = in[(part+1)*IN_BITS-1:part*IN_BITS+OUT_BITS-1];
      wire [OUT_BITS-2:0] rest = in[part*IN_BITS+:OUT_BITS-1];
      wire sign = top[IN_BITS-OUT_BITS], beyond = |top && !(&top);
      // The most negative value that fits differs from -max in its last bit alone.
      assign changed[part] = beyond || sign && rest == 0;
      always @(posedge clk)
        out[part*OUT_BITS+:OUT_BITS] <= {
          sign, beyond ? {(OUT_BITS - 2) {!sign}} : rest[OUT_BITS-2:1], rest[0] || changed[part]
        };
    end
  endgenerate
  always @(posedge clk) flagged <= flagged_in || |changed;
endmodule

`default_nettype wire
