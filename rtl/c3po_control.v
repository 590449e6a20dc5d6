// Runs one job: `iterations` times the first product, the tree, the second product and the
// projection. `done` comes max(iterations, 1) * CYCLES + 3 cycles after `start`.
`default_nettype none

module c3po_control #(
    parameter integer U = 16,
    parameter integer TREE_LEVELS = 1,
    parameter integer PROJECTION_CYCLES = 5
) (
    input wire clk,
    input wire rst,

    input  wire       start,
    input  wire [5:0] iterations,
    output reg        ready,
    output reg        done,
    input  wire       wrapped,
    output reg        overflow,

    output wire step,        // these five go to c3po_engine
    output wire first_step,
    output wire last_step,
    output wire second,
    output reg  blank,
    output wire project,     // these two go to c3po_antenna, a cycle ahead
    output wire finish
);
  localparam integer FIRST_END = U - 1;
  localparam integer SECOND_START = U + 2 + TREE_LEVELS;
  localparam integer SECOND_END = SECOND_START + U;
  localparam integer LAST = SECOND_END + 1 + PROJECTION_CYCLES;
  localparam integer CYCLES = LAST + 1;
  localparam integer BITS = $clog2(CYCLES);

  reg busy, iterated, finishing;
  reg [BITS-1:0] cycle;
  reg [5:0] left;

  wire last_cycle = busy && cycle == LAST[BITS-1:0];
  assign second = cycle >= SECOND_START[BITS-1:0];
  assign step = busy && (cycle <= FIRST_END[BITS-1:0] || second && cycle <= SECOND_END[BITS-1:0]);
  assign first_step = cycle == {BITS{1'b0}} || cycle == SECOND_START[BITS-1:0];
  assign last_step = cycle == FIRST_END[BITS-1:0] || cycle == SECOND_END[BITS-1:0];
  assign project = iterated && !rst && !blank;
  assign finish = iterated && !rst && !busy;

  always @(posedge clk) begin
    cycle <= busy && !last_cycle ? cycle + 1'b1 : {BITS{1'b0}};
    iterated <= last_cycle;
    finishing <= finish;
    done <= finishing;
    if (finishing) ready <= 1'b1;
    if (wrapped) overflow <= 1'b1;
    if (last_cycle) begin
      left <= left - 1'b1;
      busy <= left > 6'd1;
    end

    if (start && ready) begin
      {ready, busy, overflow} <= 3'b010;
      left <= iterations;
      // With Hbar blanked one pass gives z = x, so no iteration needs no path of its own.
      blank <= iterations == 6'd0;
    end

    if (rst) begin
      {ready, busy, overflow} <= 3'b100;
      {iterated, done} <= 2'b00;
    end
  end
endmodule

`default_nettype wire
