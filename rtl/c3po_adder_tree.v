// Sums N complex values {im, re} of format mac_w to one entry of w. Neighbours are added first,
// and sums wrap in the format tree. `w` follows `valid` by ceil(log2(N)) cycles and, for N > 1,
// holds until the next sum.
`default_nettype none

module c3po_adder_tree #(
    parameter integer N = 2,
    parameter integer MAC_W_BITS = 18,
    parameter integer MAC_W_FRAC = 15,
    parameter integer TREE_BITS = 21,
    parameter integer TREE_FRAC = 15,
    parameter integer W_BITS = 18,
    parameter integer W_FRAC = 12
) (
    input  wire                      clk,
    input  wire                      rst,
    input  wire                      valid,
    input  wire [N*2*MAC_W_BITS-1:0] partial_w,
    output wire [      2*W_BITS-1:0] w,
    output reg                       wrapped
);
  localparam integer LEVELS = $clog2(N);

  // A level is only as wide as its sums can grow.
  function integer bits_at(input integer level);
    begin
      bits_at = MAC_W_BITS + TREE_FRAC - MAC_W_FRAC;
      bits_at = (bits_at < 2 ? 2 : bits_at) + level;
      bits_at = bits_at > TREE_BITS ? TREE_BITS : bits_at;
    end
  endfunction

  wire [LEVELS:0] level_wraps;

  genvar level, node;
  generate
    for (level = 0; level <= LEVELS; level = level + 1) begin : g_level
      localparam integer NODES = ((N - 1) >> level) + 1;
      localparam integer BITS = bits_at(level);
      wire [NODES*2*BITS-1:0] value;
      wire fresh;

      if (level == 0) begin : g_leaves
        for (node = 0; node < N; node = node + 1) begin : g_leaf
          c3po_resize #(
              .IN_BITS(MAC_W_BITS),
              .DROP(MAC_W_FRAC - TREE_FRAC),
              .OUT_BITS(BITS)
          ) u_leaf (
              .in (partial_w[node*2*MAC_W_BITS+:2*MAC_W_BITS]),
              .out(value[node*2*BITS+:2*BITS])
          );
        end
        assign fresh = valid;
        assign level_wraps[level] = 1'b0;
      end else begin : g_sums
        localparam integer BELOW = ((N - 1) >> (level - 1)) + 1;
        localparam integer IN = bits_at(level - 1);
        wire [2*NODES-1:0] wraps;
        reg summed;
        // Each node is two real adders: `node` counts those.
        for (node = 0; node < 2 * NODES; node = node + 1) begin : g_adder
          localparam integer FIRST = node / 2 * 4 + node % 2;
          localparam integer PAIRED = FIRST + 2 < 2 * BELOW ? 1 : 0;
          wire [IN-1:0] a = g_level[level-1].value[FIRST*IN+:IN];
          wire [IN-1:0]
              b = PAIRED != 0 ? g_level[level-1].value[(FIRST+2*PAIRED)*IN+:IN] : {IN{1'b0}};
          wire [IN:0] exact = {a[IN-1], a} + {b[IN-1], b};
          reg [BITS-1:0] sum;
          always @(posedge clk) if (g_level[level-1].fresh) sum <= exact[BITS-1:0];
          assign value[node*BITS+:BITS] = sum;
          assign wraps[node] = exact[IN] != exact[BITS-1];
        end
        always @(posedge clk) summed <= !rst && g_level[level-1].fresh;
        assign fresh = summed;
        assign level_wraps[level] = g_level[level-1].fresh && |wraps;
      end
    end
  endgenerate

  wire unused_fresh = g_level[LEVELS].fresh;
  c3po_resize #(
      .IN_BITS(bits_at(LEVELS)),
      .DROP(TREE_FRAC - W_FRAC),
      .OUT_BITS(W_BITS)
  ) u_w (
      .in (g_level[LEVELS].value),
      .out(w)
  );
  always @(posedge clk) wrapped <= !rst && |level_wraps;
endmodule

`default_nettype wire
