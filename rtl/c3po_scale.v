// floor(in * factor / 2^DROP) for a complex value {im, re} and a short unsigned factor, with
// shifts and adds. Combinational. A constant factor leaves one adder for each set bit but one.
`default_nettype none

module c3po_scale #(
    parameter integer IN_BITS     = 14,
    parameter integer FACTOR_BITS = 5,
    parameter integer DROP        = 3,   // at least 1
    parameter integer OUT_BITS    = 16   // must hold the result
) (
    input  wire [  2*IN_BITS-1:0] in,
    input  wire [FACTOR_BITS-1:0] factor,
    output wire [ 2*OUT_BITS-1:0] out
);
  localparam integer WIDE = OUT_BITS + DROP;

  genvar part;
  generate
    for (part = 0; part < 2; part = part + 1) begin : g_part
      wire [WIDE-1:0] wide = {
        {(WIDE - IN_BITS) {in[(part+1)*IN_BITS-1]}}, in[part*IN_BITS+:IN_BITS]
      };
      reg [WIDE-1:0] sum;
      integer i;
      always @* begin
        sum = {WIDE{1'b0}};
        for (i = 0; i < FACTOR_BITS; i = i + 1) sum = sum + ((wide & {WIDE{factor[i]}}) << i);
      end
      wire [DROP-1:0] unused_fraction;
      assign {out[part*OUT_BITS+:OUT_BITS], unused_fraction} = sum;
    end
  endgenerate
endmodule

`default_nettype wire
