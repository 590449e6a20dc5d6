// Times what happens to a product's result, which arrives early in the other vector's slot.
// What the slot was for is kept from its end until the next slot's.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_result_timer (
    input wire clk,
    input wire rst,

    input wire       slot_ends,    // these three come from c3po_slots
    input wire       preparing,
    input wire       vector_ends,
    input wire [5:0] slot_tau,     // of the slot's iteration
    input wire [3:0] slot_rho,
    input wire       z_due,

    output reg  [5:0] tau,      // of the slot before, whose result is due
    output reg  [3:0] rho,
    output wire       prepare,  // these three go to c3po_axis_antenna, a cycle ahead
    output wire       project,
    output wire       finish
);
  reg prepared, ended;
  reg [3:0] projecting;

  assign prepare = z_due && prepared;
  assign project = projecting[3];
  assign finish  = project && ended;

  always @(posedge clk) begin
    if (slot_ends) {prepared, ended, tau, rho} <= {preparing, vector_ends, slot_tau, slot_rho};
    projecting <= rst ? 4'b0000 : {projecting[2:0], z_due && !prepared};
  end
endmodule

`default_nettype wire
