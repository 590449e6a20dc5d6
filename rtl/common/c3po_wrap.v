// Wraps a complex value {im, re} to OUT_BITS, and says whether that changed it. Combinational.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_wrap #(
    parameter integer IN_BITS  = 8,  // bits of a part of `in`
    parameter integer OUT_BITS = 8   // bits of a part of `out`
) (
    input wire [2*IN_BITS-1:0] in,  // {im, re}
    output wire [2*OUT_BITS-1:0] out,  // the low bits of each part
    output wire wrapped  // a part did not fit
);
  localparam integer WIDE = (IN_BITS > OUT_BITS ? IN_BITS : OUT_BITS) + 1;

  wire [1:0] fits;
  genvar part;
  generate
    for (part = 0; part < 2; part = part + 1) begin : g_part
      wire sign = in[(part+1)*IN_BITS-1];
      wire [WIDE-1:0] wide = {{(WIDE - IN_BITS) {sign}}, in[part*IN_BITS+:IN_BITS]};
      assign out[part*OUT_BITS+:OUT_BITS] = wide[OUT_BITS-1:0];
      assign fits[part] = wide[WIDE-1:OUT_BITS-1] == {(WIDE - OUT_BITS + 1) {sign}};
    end
  endgenerate
  assign wrapped = !(&fits);
endmodule

`default_nettype wire
