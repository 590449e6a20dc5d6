// The general twiddles of one gap of c3po_fft, {im, re}, three cycles after `position`, which counts
// up. The angle is the position's bits below the gap, times those above it in reverse order.
// A table holds the first quadrant. It is worked out on integers, so that every tool finds the same.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_twiddles #(
    parameter integer STAGES = 6,  // of the whole transform: 6 to 12
    parameter integer GAP = 3,  // the bits of a position that are below the gap
    parameter integer ABOVE = 3,  // and those of the group above it
    parameter integer INVERSE = 0,  // 1 turns counterclockwise
    parameter integer NEGATED_BY = 0,  // each of these bits that a position has negates its twiddle
    parameter integer BITS = 7,  // of a part of a twiddle
    parameter integer FRAC = 6  // its fraction bits: 4 to 10
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire [GAP+ABOVE-1:0] position,  // its low bits
    output wire [2*BITS-1:0] twiddle  // {im, re}
);
  localparam integer ANGLE_BITS = GAP + ABOVE, QUADRANT = 1 << ANGLE_BITS - 2;
  // With 16 fraction bits, for 12 stages down to 6. transform.py says how they follow.
  localparam [7*16-1:0] RADII = {
    16'd60447, 16'd54951, 16'd61681, 16'd50319, 16'd61681, 16'd51867, 16'd58053
  };
  localparam [127:0] RADIUS = {112'd0, RADII[(STAGES-6)*16+:16]};
  localparam [127:0] ONE = 128'd1 << 48, TWO_PI = 128'd1768559438007110;  // with 48 fraction bits

  // The radius times the cosine, from its series, for an angle of up to QUADRANT.
  function [BITS-1:0] cosine(input [15:0] angle);
    reg [127:0] n, square, sum;
    begin
      square = TWO_PI * angle >> ANGLE_BITS;
      square = square * square >> 48;
      sum = ONE;
      for (n = 20; n > 0; n = n - 2) sum = ONE - (square * sum >> 48) / (n * (n - 1));
      sum = (RADIUS * sum + (ONE << 15 - FRAC)) >> 64 - FRAC;
      cosine = sum[BITS-1:0];
    end
  endfunction

  reg [2*BITS-1:0] quadrant[0:QUADRANT-1];
  reg [15:0] entry;
  initial
    for (entry = 0; entry < QUADRANT[15:0]; entry = entry + 1'b1)
      quadrant[entry[ANGLE_BITS-3:0]] = {
        INVERSE != 0 ? cosine(QUADRANT[15:0] - entry) : -cosine(QUADRANT[15:0] - entry),
        cosine(entry)
      };

  wire [ABOVE-1:0] frequency;
  genvar n;
  generate
    for (n = 0; n < ABOVE; n = n + 1) begin : g_reversed
      assign frequency[n] = position[ANGLE_BITS-1-n];
    end
  endgenerate

  reg [ANGLE_BITS-1:0] angle;
  reg negated;
  reg [1:0] quarters;
  reg [2*BITS-1:0] in_quadrant;
  wire [1:0] whole_quarters = angle[ANGLE_BITS-1-:2] ^ {negated, 1'b0};
  always @(posedge clk) begin
    if (position[GAP-1:0] == 0) angle <= 0;
    else angle <= angle + {{GAP{1'b0}}, frequency};
    negated <= ^(position & NEGATED_BY[ANGLE_BITS-1:0]);
    quarters <= INVERSE != 0 ? whole_quarters : -whole_quarters;
    in_quadrant <= quadrant[angle[ANGLE_BITS-3:0]];
  end
  c3po_eighths #(
      .BITS(BITS),
      .DIAGONALS(0)
  ) u_quarters (
      .clk(clk),
      .eighths({quarters, 1'b0}),
      .in(in_quadrant),
      .out(twiddle)
  );
endmodule

`default_nettype wire
