// The general twiddles of one gap of c3po_fft, {im, re}, two cycles after `position`. The table is
// worked out on integers, so that every tool finds the same one.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_twiddles #(
    parameter integer STAGES = 6,  // of the whole transform: 6 to 12
    parameter integer GAP = 3,  // the bits of a position that are below the gap
    parameter integer ABOVE = 3,  // and those of the group above it
    parameter integer INVERSE = 0,
    parameter
        integer NEGATED_BY = 0,  // a twiddle is negated once for each of these bits that is set
    parameter integer BITS = 7,  // of a part
    parameter integer FRAC = 6  // 4 to 10
) (
    input wire clk,
    input wire [GAP+ABOVE-1:0] position,
    output reg [2*BITS-1:0] twiddle
);
  localparam integer ENTRIES = 1 << GAP + ABOVE;
  // With 16 fraction bits, for 12 stages down to 6. transform.py says how they follow.
  localparam [7*16-1:0] RADII = {
    16'd60447, 16'd54951, 16'd61681, 16'd50319, 16'd61681, 16'd51867, 16'd58053
  };
  localparam [63:0] RADIUS = {48'd0, RADII[(STAGES-6)*16+:16]};
  localparam [63:0] ONE = 64'd1 << 31, TWO_PI = 64'd13493037705;  // with 31 fraction bits

  // The radius times the cosine of `angle` / ENTRIES turns, from its series in the first quadrant.
  function [BITS-1:0] cosine(input integer angle);
    integer from_axis, n;
    reg [63:0] square, sum;
    begin
      from_axis = angle % (ENTRIES / 2);
      if (from_axis > ENTRIES / 4) from_axis = ENTRIES / 2 - from_axis;
      square = TWO_PI * from_axis[15:0] >> GAP + ABOVE;
      square = square * square >> 31;
      sum = ONE;
      for (n = 16; n > 0; n = n - 2) sum = ONE - (square * sum >> 31) / {32'd0, n * (n - 32'd1)};
      sum = (RADIUS * sum + (ONE << 15 - FRAC)) >> 47 - FRAC;
      cosine = (angle + ENTRIES / 4) % ENTRIES < ENTRIES / 2 ? sum[BITS-1:0] : -sum[BITS-1:0];
    end
  endfunction

  function [2*BITS-1:0] twiddle_at(input integer index);
    integer frequency, angle, n;
    begin
      frequency = 0;
      for (n = GAP; n < GAP + ABOVE; n = n + 1) frequency = 2 * frequency + (index >> n) % 2;
      angle = frequency * (index % (1 << GAP));
      if (INVERSE == 0) angle = ENTRIES - angle;
      if (^(index & NEGATED_BY)) angle = angle + ENTRIES / 2;
      twiddle_at = {cosine(angle + 3 * ENTRIES / 4), cosine(angle)};
    end
  endfunction

  reg [2*BITS-1:0] table_of_twiddles[0:ENTRIES-1], read;
  integer entry;
  initial
    for (entry = 0; entry < ENTRIES; entry = entry + 1)
      table_of_twiddles[entry] = twiddle_at(entry);
  always @(posedge clk) {twiddle, read} <= {read, table_of_twiddles[position]};
endmodule

`default_nettype wire
