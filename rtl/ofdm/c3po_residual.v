// One station of the ring. It holds the R of one OFDM symbol for a round. In each step of the round
// R goes by once, a subcarrier a cycle with all users side by side, and loses a term. In the first
// step it comes from the station before.
//
// What travels with a subcarrier is a line: {flagged, allowed, r}. `flagged` says that a value which
// went into r has saturated. `allowed` has, for each user, the signs that f may have:
// {im < 0, im > 0, re < 0, re > 0}.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_residual #(
    parameter integer U = 2,  // users
    parameter integer FFT = 64,  // positions in a step
    parameter integer STEPS = 2,  // steps in a round
    // So many steps take `early_terms`, and the rest `late_terms`
    parameter integer EARLY_STEPS = 1,
    parameter integer R_BITS = 12,  // bits of a part of R
    parameter integer TERM_BITS = 12,  // bits of a part of a term
    parameter integer DELAY = 9  // cycles from the end of `restart` to the first position of `line`
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire restart,  // high while the ring is empty; times count from its end

    input wire [U*(2*R_BITS+4):0] line_in,  // from the station before, three cycles before `line`
    // Two cycles before `line`: {flagged, a complex term for each user}
    input wire [U*2*TERM_BITS:0] early_terms,  // for a round's first EARLY_STEPS steps
    input wire [U*2*TERM_BITS:0] late_terms,  // for its other steps
    output wire [U*(2*R_BITS+4):0] line,  // with the term taken off
    output wire [U*(2*R_BITS+4):0] line_out  // the same, in time to be a `line_in` in the next step
);
  localparam integer BITS = $clog2(FFT), STEP_BITS = $clog2(STEPS);
  localparam integer SUM_BITS = (R_BITS > TERM_BITS ? R_BITS : TERM_BITS) + 1;

  wire [STEP_BITS-1:0] step;  // four cycles before `line`
  wire [BITS-1:0] unused_position;
  c3po_ring_time #(
      .PERIOD(STEPS * FFT),
      .DELAY (DELAY - 4)
  ) u_count (
      .clk(clk),
      .restart(restart),
      .count({step, unused_position})
  );

  reg arrives, is_flagged;
  reg [1:0] is_early;
  reg [U*(2*R_BITS+4):0] old_line;
  wire [U*2*TERM_BITS:0] terms = is_early[1] ? early_terms : late_terms;
  always @(posedge clk) begin
    arrives <= step == 0;
    is_early <= {is_early[0], EARLY_STEPS > 0 && step < EARLY_STEPS[STEP_BITS-1:0]};
    old_line <= arrives ? line_in : line_out;
    is_flagged <= old_line[U*(2*R_BITS+4)] || terms[U*2*TERM_BITS];
  end
  c3po_delay_registers #(
      .BITS  (4 * U),
      .CYCLES(2)
  ) u_allowed (
      .clk(clk),
      .in (old_line[U*2*R_BITS+:4*U]),
      .out(line[U*2*R_BITS+:4*U])
  );

  wire [U*2*SUM_BITS-1:0] wide_r, wide_terms;
  wire [U-1:0] flags;
  c3po_floor_saturate #(
      .COUNT(U),
      .IN_BITS(R_BITS),
      .OUT_BITS(SUM_BITS)
  ) u_r (
      .in (old_line[0+:U*2*R_BITS]),
      .out(wide_r)
  );
  c3po_floor_saturate #(
      .COUNT(U),
      .IN_BITS(TERM_BITS),
      .OUT_BITS(SUM_BITS)
  ) u_terms (
      .in (terms[0+:U*2*TERM_BITS]),
      .out(wide_terms)
  );
  assign line[U*(2*R_BITS+4)] = |flags;

  genvar u;
  generate
    for (u = 0; u < U; u = u + 1) begin : g_user
      reg [SUM_BITS-1:0] re, im;
      always @(posedge clk) begin
        re <= wide_r[2*u*SUM_BITS+:SUM_BITS] - wide_terms[2*u*SUM_BITS+:SUM_BITS];
        im <= wide_r[(2*u+1)*SUM_BITS+:SUM_BITS] - wide_terms[(2*u+1)*SUM_BITS+:SUM_BITS];
      end
      c3po_saturate_flagged #(
          .SUM_BITS(SUM_BITS),
          .R_BITS  (R_BITS)
      ) u_clip (
          .clk(clk),
          .sum({im, re}),
          .saturated_in(is_flagged),
          .r(line[u*2*R_BITS+:2*R_BITS]),
          .saturated(flags[u])
      );
    end
  endgenerate

  c3po_delay_auto #(
      .BITS  (U * (2 * R_BITS + 4) + 1),
      .CYCLES(FFT - 3)
  ) u_wait (
      .clk(clk),
      .in (line),
      .out(line_out)
  );
endmodule

`default_nettype wire
