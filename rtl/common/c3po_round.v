// Narrows {im, re} in two cycles: to nearest with ties up, and saturating at +-max, so that the
// result can be negated. A part that is not enabled becomes 0.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_round #(
    parameter integer IN_BITS = 11,  // bits of a part of `in`
    parameter integer DROP = 3,  // low bits that it loses
    parameter integer OUT_BITS = 8  // bits of a part of `out`
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire [2*IN_BITS-1:0] in,  // {im, re}
    input wire [1:0] enable,  // a bit for each part, with `in`
    output reg [2*OUT_BITS-1:0] out  // {im, re}, rounded
);
  localparam [OUT_BITS-1:0] MAX = {1'b0, {(OUT_BITS - 1) {1'b1}}};

  wire [2*OUT_BITS+1:0] halves;
  c3po_floor_saturate #(
      .IN_BITS(IN_BITS),
      .DROP(DROP - 1),
      .OUT_BITS(OUT_BITS + 1)
  ) u_halves (
      .in (in),
      .out(halves)
  );

  genvar part;
  generate
    for (part = 0; part < 2; part = part + 1) begin : g_part
      reg [OUT_BITS-1:0] floor;
      reg half;
      wire up = floor == ~MAX || half && floor != MAX;
      always @(posedge clk) begin
        {floor, half} <= enable[part] ?
            halves[part*(OUT_BITS+1)+:OUT_BITS+1] : {(OUT_BITS + 1) {1'b0}};
        out[part*OUT_BITS+:OUT_BITS] <= floor + {{(OUT_BITS - 1) {1'b0}}, up};
      end
    end
  endgenerate
endmodule

`default_nettype wire
