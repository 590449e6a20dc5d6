// For any inputs after a reset: a vector that c3po_slots takes ends within 4 iterations + 1
// of the longest slots, whatever the other vector does. `watch` picks any one vector. It assumes
// what c3po_axis_registers enforces: 1 to 16 iterations, unchanged while a vector is in flight.
`default_nettype none

module c3po_slots_proof #(
    parameter integer U = 16,
    parameter integer MIN_SLOT = 11,
    parameter integer ERROR = 0,  // taken off the bound, so the proof must fail
    parameter integer WITNESS = 0  // claims that no vector ends, so it must fail
) (
    input wire clk,
    input wire rst,
    input wire offered,
    input wire watch,
    input wire [3:0] choice
);
  localparam integer SLOT = U + 1 > MIN_SLOT ? U + 1 : MIN_SLOT;

  reg was_reset = 0, watching = 0, its_turn = 0;
  reg [ 4:0] iterations = 1;
  reg [15:0] budget = 0;

  wire take, last_step, second, preparing, slot_ends, vector_ends;
  wire [3:0] iteration;
  c3po_slots #(
      .U(U),
      .MIN_SLOT(MIN_SLOT)
  ) dut (
      .clk(clk),
      .rst(rst),
      .iterations(iterations),
      .offered(offered),
      .offer_bank(1'b0),
      .take(take),
      .last_step(last_step),
      .second(second),
      .preparing(preparing),
      .iteration(iteration),
      .slot_ends(slot_ends),
      .vector_ends(vector_ends)
  );
  (* hierconn *) wire [$clog2(SLOT+1)-1:0] \dut.cycles_left ;
  (* hierconn *) wire \dut.active ;
  (* hierconn *) wire \dut.other_active ;
  (* hierconn *) wire \dut.other_second ;
  (* hierconn *) wire [3:0] \dut.other_iteration ;

  wire ends = watching && its_turn && slot_ends && vector_ends;
  always @(posedge clk) begin
    was_reset <= was_reset || rst;
    if (!watching) iterations <= choice + 1;
    budget <= budget - 1;
    if (slot_ends) its_turn <= !its_turn;
    if (ends) watching <= 0;
    if (was_reset && !watching && take && watch) begin
      {watching, its_turn} <= 2'b11;
      budget <= (4 * (choice + 1) + 1) * SLOT - ERROR;
    end
    if (rst) watching <= 0;
  end

  // The slots that follow this one, up to the watched vector's last.
  wire [15:0] own = preparing ? 4 * iterations : 4 * (iterations - iteration) - (second ? 4 : 2);
  wire [15:0] other = 4 * (iterations - \dut.other_iteration ) - (\dut.other_second ? 3 : 1);
  wire [15:0] slots = its_turn ? own : other;

  always @* begin
    if (watching) begin
      assert (budget != 0);
      if (WITNESS) assert (!ends);

      assert (was_reset && iterations >= 1 && iterations <= 16);
      if (its_turn)
        assert (\dut.active && iteration < iterations && (!preparing || second && iteration == 0));
        else assert (\dut.other_active && \dut.other_iteration < iterations);
      assert (budget >= slots * SLOT + \dut.cycles_left - ERROR);
    end
    if (was_reset)
      assert (\dut.cycles_left >= 1 && \dut.cycles_left <= SLOT &&
              last_step == (\dut.cycles_left == 1));
  end
endmodule

`default_nettype wire
