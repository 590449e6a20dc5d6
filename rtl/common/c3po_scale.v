// floor(in * factor / 2^DROP) for a complex value {im, re} and a short unsigned factor, with shifts
// and adds. Combinational. A constant factor leaves one adder for each set bit but one.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_scale #(
    parameter integer IN_BITS = 14,  // bits of a part of `in`
    parameter integer FACTOR_BITS = 5,  // bits of the factor
    parameter integer DROP = 3,  // its fraction bits
    parameter integer OUT_BITS = 16  // bits of a part of `out`; it must hold the result
) (
    input wire [2*IN_BITS-1:0] in,  // {im, re}
    input wire [FACTOR_BITS-1:0] factor,  // unsigned
    output wire [2*OUT_BITS-1:0] out  // {im, re}, scaled
);
  localparam integer BITS = IN_BITS + FACTOR_BITS;
  localparam integer LEVELS = $clog2(FACTOR_BITS);

  // A tree of adders. A node of level n is `in` times 2^n bits of the factor.
  wire [2*BITS-1:0] product;
  genvar part, level, node;
  generate
    for (part = 0; part < 2; part = part + 1) begin : g_part
      for (level = 0; level <= LEVELS; level = level + 1) begin : g_level
        for (node = 0; node << level < FACTOR_BITS; node = node + 1) begin : g_node
          localparam integer LEFT = FACTOR_BITS - (node << level);
          localparam integer SPAN = LEFT < 1 << level ? LEFT : 1 << level;
          localparam integer HALF = (1 << level) / 2;
          wire [IN_BITS+SPAN-1:0] value;
          if (level == 0) begin : g_leaf
            assign value = {in[(part+1)*IN_BITS-1], in[part*IN_BITS+:IN_BITS]} &
                {(IN_BITS + 1) {factor[node]}};
          end else if (SPAN <= HALF) begin : g_alone
            assign value = g_level[level-1].g_node[2*node].value;
          end else begin : g_sum
            wire [IN_BITS+HALF-1:0] low = g_level[level-1].g_node[2*node].value;
            wire [IN_BITS+SPAN-HALF-1:0] high = g_level[level-1].g_node[2*node+1].value;
            wire [IN_BITS+SPAN-HALF-1:0] carried = {
              {(SPAN - HALF) {low[IN_BITS+HALF-1]}}, low[HALF+:IN_BITS]
            };
            assign value = {carried + high, low[0+:HALF]};
          end
        end
      end
      assign product[part*BITS+:BITS] = g_level[LEVELS].g_node[0].value;
    end
  endgenerate

  wire [2*BITS-1:0] unused_bits = product;
  assign out = {product[BITS+DROP+:OUT_BITS], product[DROP+:OUT_BITS]};
endmodule

`default_nettype wire
