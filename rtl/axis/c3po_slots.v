// Keeps two vectors in flight. They take turns at c3po_engine, one product a slot, so that each
// waits for its adder tree or its projection while the other multiplies. A vector's slots are
// H^H s, and then the first and the second product of each iteration. A slot has at least
// MIN_SLOT cycles, which those waits need, and ends with its steps.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_slots #(
    parameter integer U = 16,  // users
    parameter integer MIN_SLOT = 11  // cycles that the adder tree or the projection needs
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire rst,  // synchronous reset, active high

    input wire [4:0] iterations,  // of each vector
    input wire offered,  // a vector waits, and there is room for its phases
    input wire offer_bank,  // the bank that holds its H
    output wire take,  // that vector gets the next slot
    output wire [1:0] in_use,  // for each bank of H: a vector in flight needs it

    output reg step,  // one step of a product is under way
    output reg first_step,  // it is the product's first
    output reg last_step,  // it is the product's last
    output reg second,  // the product is the second of an iteration, or H^H s
    output reg bank,  // the bank of H that the step reads
    output reg turn,  // which of the two vectors has this slot; it alternates
    output reg preparing,  // the slot is for H^H s
    output reg [3:0] iteration,  // that the slot belongs to, from 0
    output wire slot_ends,  // this is the slot's last cycle
    output wire vector_ends  // the slot is its vector's last
);
  localparam integer FIRST_SLOT = U > MIN_SLOT ? U : MIN_SLOT;
  localparam integer SECOND_SLOT = U + 1 > MIN_SLOT ? U + 1 : MIN_SLOT;
  localparam integer BITS = $clog2(SECOND_SLOT + 1);

  reg [BITS-1:0] cycles_left;  // cycles of this slot, counting the present one
  reg active;
  // The vector that waits for its turn.
  reg other_active, other_second, other_bank;
  reg [3:0] other_iteration;

  wire [BITS-1:0] steps = second ? U[BITS-1:0] + 1'b1 : U[BITS-1:0];
  // With nothing to do it rests at the end of an empty slot, so a new vector starts at once.
  assign slot_ends = last_step && (active || other_active || offered);
  assign take = last_step && !other_active && offered;
  assign vector_ends = second && !preparing && {1'b0, iteration} + 1'b1 == iterations;
  assign in_use = {1'b0, active} << bank | {1'b0, other_active} << other_bank;

  wire next_active = other_active || offered;
  wire next_second = !other_active || other_second;
  // The steps are decoded a cycle ahead, because they go on to every PE.
  wire unpadded = next_second ? SECOND_SLOT == U + 1 : FIRST_SLOT == U;
  wire steps_begin = slot_ends ? next_active && unpadded : active && cycles_left == steps + 1'b1;

  always @(posedge clk) begin
    {first_step, step} <= {steps_begin, steps_begin || step && !last_step};
    last_step <= !slot_ends && cycles_left <= 2;
    if (slot_ends) begin
      cycles_left <= !next_active ? MIN_SLOT[BITS-1:0] :
          next_second ? SECOND_SLOT[BITS-1:0] : FIRST_SLOT[BITS-1:0];
      {active, second, preparing, turn} <= {next_active, next_second, !other_active, !turn};
      {bank, iteration} <= other_active ? {other_bank, other_iteration} : {offer_bank, 4'd0};
      {other_active, other_second, other_bank} <= {active && !vector_ends, !second, bank};
      other_iteration <= iteration + {3'd0, second && !preparing};
    end else if (!last_step) cycles_left <= cycles_left - 1'b1;
    if (rst) begin
      cycles_left <= 1;
      {step, last_step} <= 2'b01;
      {active, other_active, turn, bank, other_bank} <= 5'b00000;
    end
  end
endmodule

`default_nettype wire
