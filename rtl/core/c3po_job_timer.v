// Runs one job: `iterations` times the first product, the tree, the second product and the
// projection. `done` comes max(iterations, 1) * (LAST + 1) + 3 cycles after `start`.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_job_timer #(
    parameter integer U = 16,  // users
    parameter integer TREE_LEVELS = 1,  // cycles that the adder tree takes
    parameter integer PROJECTION_CYCLES = 5  // from z to the new x
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire rst,  // synchronous reset, active high

    input wire start,  // begin a job, if `ready` is high
    input wire [5:0] iterations,  // taken with start
    output reg ready,  // no job is running
    output reg done,  // high for one cycle, as `ready` returns
    input wire wrapped,  // a sum has just wrapped
    output wire overflow,  // one has wrapped in this job

    output reg step,  // one step of a product is under way
    output reg first_step,  // it is the product's first
    output reg last_step,  // it is the product's last
    output reg second,  // the product is the second of an iteration
    output reg blank,  // the job has no iterations, so Hbar reads as zero
    output wire project,  // in the next cycle, proj(rho z) becomes x
    output wire finish  // in the next cycle, its phase is the job's result
);
  // The cycles before a product's first or last step. The steps are decoded that far ahead,
  // because they go on to every PE.
  localparam integer FIRST_ENDS = U - 2;
  localparam integer SECOND_BEGINS = U + 1 + TREE_LEVELS;
  localparam integer SECOND_ENDS = SECOND_BEGINS + U;
  localparam integer LAST = SECOND_ENDS + 2 + PROJECTION_CYCLES;
  localparam integer BITS = $clog2(LAST + 1);

  reg busy, iterated, finishing, wrapped_before;
  reg [BITS-1:0] cycle;
  reg [5:0] iterations_left;

  wire last_cycle = busy && cycle == LAST[BITS-1:0];
  wire begins = start && ready || last_cycle && iterations_left > 6'd1;
  wire second_begins = busy && cycle == SECOND_BEGINS[BITS-1:0];
  assign project  = iterated && !rst && !blank;
  assign finish   = iterated && !rst && !busy;
  assign overflow = wrapped_before || wrapped;

  always @(posedge clk) begin
    cycle <= busy && !last_cycle ? cycle + 1'b1 : {BITS{1'b0}};
    busy <= begins || busy && !last_cycle;
    first_step <= begins || second_begins;
    last_step <= busy && (cycle == FIRST_ENDS[BITS-1:0] || cycle == SECOND_ENDS[BITS-1:0]);
    step <= begins || second_begins || step && !last_step;
    second <= second_begins || second && !begins;

    iterated <= last_cycle;
    finishing <= finish;
    done <= finishing;
    wrapped_before <= overflow;
    if (finishing) ready <= 1'b1;
    if (last_cycle) iterations_left <= iterations_left - 1'b1;

    if (start && ready) begin
      {ready, wrapped_before} <= 2'b00;
      iterations_left <= iterations;
      // With Hbar blanked one pass gives z = x, so no iteration needs no path of its own.
      blank <= iterations == 6'd0;
    end

    if (rst) {ready, busy, step, wrapped_before, iterated, done} <= 6'b100000;
  end
endmodule

`default_nettype wire
