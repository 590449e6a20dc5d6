// Sums N complex values {im, re} of format mac_w to one entry of w. The total wraps in the format
// tree. `w` follows `valid` by ceil(log2(N)) cycles and, for N > 1, holds until the next sum.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_adder_tree #(
    parameter integer N = 2,  // the values to add
    parameter integer MAC_W_BITS = 8,  // bits of a part of each
    parameter integer LEAF_DROP = 0,  // fraction bits lost from mac_w to tree
    parameter integer TREE_BITS = 8,  // bits of a part of the total
    parameter integer TOTAL_DROP = 0,  // fraction bits lost from tree to w
    parameter integer W_BITS = 8  // bits of a part of w
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire rst,  // synchronous reset, active high
    input wire valid,  // `partial_w` holds new values
    input wire [N*2*MAC_W_BITS-1:0] partial_w,  // the values, the first one lowest
    output wire [2*W_BITS-1:0] w,  // their sum
    output wire done,  // high for one cycle, with a new `w`
    output reg wrapped  // a cycle after `done`: the total did not fit
);
  localparam integer LEVELS = $clog2(N);
  localparam integer NEEDED = MAC_W_BITS - LEAF_DROP;
  localparam integer LEAF_BITS = NEEDED > TREE_BITS ? TREE_BITS : NEEDED < 2 ? 2 : NEEDED;

  genvar level, node;
  generate
    for (level = 0; level <= LEVELS; level = level + 1) begin : g_level
      localparam integer NODES = ((N - 1) >> level) + 1;
      localparam integer BITS = LEAF_BITS + level;
      wire [NODES*2*BITS-1:0] value;
      wire fresh;

      if (level == 0) begin : g_leaves
        c3po_floor_saturate #(
            .COUNT(N),
            .IN_BITS(MAC_W_BITS),
            .DROP(LEAF_DROP),
            .OUT_BITS(BITS)
        ) u_leaves (
            .in (partial_w),
            .out(value)
        );
        assign fresh = valid;
      end else begin : g_sums
        localparam integer IN = BITS - 1;
        reg summed;
        always @(posedge clk) summed <= !rst && g_level[level-1].fresh;
        assign fresh = summed;

        // Here `node` counts real adders, two for each complex sum. An odd one out adds zero.
        for (node = 0; node < 2 * NODES; node = node + 1) begin : g_adder
          localparam integer FIRST = node / 2 * 4 + node % 2;
          localparam integer PAIRED = (node / 2 * 2 + 1) << (level - 1) < N ? 1 : 0;
          wire [  IN-1:0] a = g_level[level-1].value[FIRST*IN+:IN];
          wire [  IN-1:0] b = g_level[level-1].value[(FIRST+2*PAIRED)*IN+:IN] & {IN{PAIRED[0]}};
          reg  [BITS-1:0] sum;
          always @(posedge clk) if (g_level[level-1].fresh) sum <= {a[IN-1], a} + {b[IN-1], b};
          assign value[node*BITS+:BITS] = sum;
        end
      end
    end
  endgenerate

  wire [2*TREE_BITS-1:0] total;
  wire too_large;
  c3po_wrap #(
      .IN_BITS (LEAF_BITS + LEVELS),
      .OUT_BITS(TREE_BITS)
  ) u_total (
      .in(g_level[LEVELS].value),
      .out(total),
      .wrapped(too_large)
  );
  c3po_floor_saturate #(
      .IN_BITS(TREE_BITS),
      .DROP(TOTAL_DROP),
      .OUT_BITS(W_BITS)
  ) u_w (
      .in (total),
      .out(w)
  );
  assign done = g_level[LEVELS].fresh;
  always @(posedge clk) wrapped <= !rst && done && too_large;
endmodule

`default_nettype wire
