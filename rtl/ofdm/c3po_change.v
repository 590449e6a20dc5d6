// New x - old x as {im, re}, from their phases, in two cycles.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_change #(
    parameter integer BITS = 11,  // of a part; at least FRAC + 3
    parameter integer FRAC = 7    // how many of those are after the point
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire [2:0] phase,  // the sample's new one
    input wire [2:0] old_phase,  // its phase in the pass before
    input wire has_old,  // there was such a pass; if not, the old x is 0
    output reg [2*BITS-1:0] change  // {im, re}
);
  localparam integer ONE = 1 << FRAC, DIAGONAL = (181 * ONE + 128) / 256;  // 1 / sqrt(2)

  // Of so many eighths of a turn.
  function [BITS-1:0] sine(input [2:0] angle);
    case (angle)
      3'd1, 3'd3: sine = DIAGONAL[BITS-1:0];
      3'd2: sine = ONE[BITS-1:0];
      3'd5, 3'd7: sine = -DIAGONAL[BITS-1:0];
      3'd6: sine = -ONE[BITS-1:0];
      default: sine = {BITS{1'b0}};
    endcase
  endfunction

  reg [BITS-1:0] new_re, new_im, old_re, old_im;
  always @(posedge clk) begin
    {new_im, new_re} <= {sine(phase), sine(phase + 3'd2)};
    {old_im, old_re} <= has_old ? {sine(old_phase), sine(old_phase + 3'd2)} : {2 * BITS{1'b0}};
    change <= {new_im - old_im, new_re - old_re};
  end
endmodule

`default_nettype wire
