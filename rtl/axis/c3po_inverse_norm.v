// inverse = floor(2^27 / max(floor(sqrt(energy)), 2^11)), one bit a cycle. For an energy with 24
// fraction bits that is 1/|s| with 15, for |s| of at least 1/2. `done` follows `start` by 37
// cycles, and `inverse` then holds.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_inverse_norm (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire rst,  // synchronous reset, active high
    input wire start,  // begin
    input wire [37:0] energy,  // |s|^2, taken with start
    output reg done,  // high for one cycle, when `inverse` is complete
    output wire too_small,  // with done: |s| is below 1/2
    output reg [16:0] inverse  // 1 / |s|, with 15 fraction bits
);
  localparam [5:0] ROOT_STEPS = 19, QUOTIENT_STEPS = 17;

  reg [5:0] steps_left;
  reg [37:0] digits;
  reg [18:0] root;
  reg [19:0] root_remainder;
  reg [18:0] remainder;

  wire [21:0] radicand = {root_remainder, digits[37:36]};
  wire [22:0] root_trial = {1'b0, radicand} - {2'b00, root, 2'b01};
  wire below_half = root[18:11] == 8'd0;
  wire [18:0] divisor = below_half ? 19'd2048 : root;
  wire [20:0] trial = {1'b0, remainder, 1'b0} - {2'b00, divisor};
  wire [2:0] unused_zeros = {root_trial[21:20], trial[19]};
  assign too_small = done && below_half;

  always @(posedge clk) begin
    done <= steps_left == 6'd1;
    if (start) begin
      steps_left <= ROOT_STEPS + QUOTIENT_STEPS;
      digits <= energy;
      {root, root_remainder} <= 39'd0;
      remainder <= 19'd1024;
    end else if (steps_left > QUOTIENT_STEPS) begin
      steps_left <= steps_left - 1'b1;
      digits <= digits << 2;
      root <= {root[17:0], !root_trial[22]};
      root_remainder <= root_trial[22] ? radicand[19:0] : root_trial[19:0];
    end else if (steps_left != 6'd0) begin
      steps_left <= steps_left - 1'b1;
      inverse <= {inverse[15:0], !trial[20]};
      remainder <= trial[20] ? remainder << 1 : trial[18:0];
    end
    if (rst) {done, steps_left} <= 7'd0;
  end
endmodule

`default_nettype wire
