// Projects y on the 8-phase octagon and finds the nearest phase, with shifts and adds only.
// The outputs follow `y` by three cycles, through logic. Complex values are {im, re}.
// An integer n stands for n + 1/2 on both sides, so a ones' complement is an exact negation.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_octagon #(
    parameter integer BITS = 15,  // of a part of y
    parameter integer FRAC = 7    // fraction bits of y and of the point
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire [2*BITS-1:0] y,  // rho z
    output wire [2*FRAC+1:0] point,  // the nearest one in the octagon, FRAC + 1 bits a part
    output wire [2:0] phase  // the nearest corner, in eighths of a turn
);
  localparam integer ONE = 1 << FRAC;
  localparam integer CORNER = 181 * ONE / 256;  // 1 / sqrt(2)
  localparam integer CORNER_INSET = 13 * CORNER / 32;
  localparam integer OFFSET = 3 * ONE / 8;

  // Stage 1 folds y into the octant hi >= lo >= 0, which leaves one edge of the octagon.
  wire [1:0] negative = {y[2*BITS-1], y[BITS-1]};
  wire [BITS-2:0] re = y[0+:BITS-1] ^ {(BITS - 1) {negative[0]}};
  wire [BITS-2:0] im = y[BITS+:BITS-1] ^ {(BITS - 1) {negative[1]}};
  wire swap = im > re;
  reg [BITS-2:0] hi_1, lo_1;
  reg [2:0] octant_1;
  always @(posedge clk) begin
    hi_1 <= swap ? im : re;
    lo_1 <= swap ? re : im;
    octant_1 <= {swap, negative};
  end

  // Stage 2: the position along the edge, (7 lo - 3 hi) / 8, which is zero at its middle.
  wire [BITS+1:0] lo_times_7 = {lo_1, 3'b000} - {3'b000, lo_1};
  wire [BITS:0] hi_times_3 = {1'b0, hi_1, 1'b0} + {2'b00, hi_1};
  wire [BITS-1:0] along;
  wire [2:0] unused_along;
  assign {along, unused_along} = {1'b0, lo_times_7} - {2'b00, hi_times_3};
  reg signed [BITS-1:0] along_2;
  reg [FRAC-1:0] hi_2, lo_2;
  reg far_2;
  reg [2:0] octant_2;
  always @(posedge clk) begin
    along_2 <= along;
    hi_2 <= hi_1[FRAC-1:0];
    lo_2 <= lo_1[FRAC-1:0];
    far_2 <= |hi_1[BITS-2:FRAC];
    octant_2 <= octant_1;
  end

  // Stage 3: the nearest point of the edge, (1 - 13/32 t, t). Its ends are tested beside the
  // arithmetic, not before it, which would be the design's longest path.
  wire before_edge = along_2 < $signed(-OFFSET[BITS-1:0]);
  wire after_edge = along_2 > $signed(CORNER[BITS-1:0] - OFFSET[BITS-1:0]);
  wire [FRAC-1:0] t = along_2[FRAC-1:0] + OFFSET[FRAC-1:0];
  wire [FRAC-1:0] inset;
  wire [4:0] unused_inset;
  assign {inset, unused_inset} = {2'b00, t, 3'b000} + {3'b000, t, 2'b00} + {5'b00000, t};
  reg [FRAC-1:0] edge_hi_3, edge_lo_3, hi_3, lo_3;
  reg far_3, diagonal_3;
  reg [2:0] octant_3;
  always @(posedge clk) begin
    if (before_edge) {edge_hi_3, edge_lo_3} <= {{FRAC{1'b1}}, {FRAC{1'b0}}};
    else if (after_edge) {edge_hi_3, edge_lo_3} <= {~CORNER_INSET[FRAC-1:0], CORNER[FRAC-1:0]};
    else {edge_hi_3, edge_lo_3} <= {~inset, t};
    hi_3 <= hi_2;
    lo_3 <= lo_2;
    far_3 <= far_2;
    diagonal_3 <= !along_2[BITS-1];
    octant_3 <= octant_2;
  end

  // Choose between that point and y itself, and unfold.
  wire outside = far_3 || hi_3 > edge_hi_3;
  wire [FRAC:0] hi = {1'b0, outside ? edge_hi_3 : hi_3};
  wire [FRAC:0] lo = {1'b0, outside ? edge_lo_3 : lo_3};
  wire swapped = octant_3[2], below = octant_3[1], left = octant_3[0];
  assign point = (swapped ? {hi, lo} : {lo, hi}) ^ {{(FRAC + 1) {below}}, {(FRAC + 1) {left}}};
  wire [2:0] on_axis = swapped ? {below, 2'b10} : {left, 2'b00};
  assign phase = diagonal_3 ? {below, below ^ left, 1'b1} : on_axis;
endmodule

`default_nettype wire
