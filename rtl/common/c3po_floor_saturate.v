// Moves COUNT complex values {im, re} to another format: floor, then saturate. Combinational.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_floor_saturate #(
    parameter integer COUNT = 1,  // of the values
    parameter integer IN_BITS = 8,  // bits of a part of `in`
    parameter integer DROP = 0,  // low bits to drop; if negative, zeros to append
    parameter integer OUT_BITS = 8  // bits of a part of `out`
) (
    input  wire [ COUNT*2*IN_BITS-1:0] in,  // the first value is lowest
    output wire [COUNT*2*OUT_BITS-1:0] out  // in the same order
);
  localparam integer RIGHT = DROP > 0 ? DROP : 0;
  localparam integer LEFT = RIGHT - DROP;
  localparam integer WIDE = (IN_BITS + LEFT > OUT_BITS ? IN_BITS + LEFT : OUT_BITS) + 1;

  genvar part;
  generate
    for (part = 0; part < 2 * COUNT; part = part + 1) begin : g_part
      wire sign = in[(part+1)*IN_BITS-1];
      wire signed [WIDE-1:0] wide = {{(WIDE - IN_BITS) {sign}}, in[part*IN_BITS+:IN_BITS]};
      wire signed [WIDE-1:0] shifted = (wide <<< LEFT) >>> RIGHT;
      wire fits = IN_BITS - DROP <= OUT_BITS ||
          shifted[WIDE-1:OUT_BITS-1] == {(WIDE - OUT_BITS + 1) {sign}};
      assign out[part*OUT_BITS+:OUT_BITS] = fits ?
          shifted[OUT_BITS-1:0] : {sign, {(OUT_BITS - 1) {~sign}}};
    end
  endgenerate
endmodule

`default_nettype wire
