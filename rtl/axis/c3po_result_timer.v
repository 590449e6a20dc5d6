// Times what happens to a product's result, which arrives early in the other vector's slot.
// What the slot was for is kept from its end until the next slot's.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_result_timer (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire rst,  // synchronous reset, active high

    input wire slot_ends,  // the last cycle of a slot, from c3po_slots
    input wire preparing,  // that slot is for H^H s
    input wire vector_ends,  // that slot is its vector's last
    input wire [5:0] slot_tau,  // of the slot's iteration
    input wire [3:0] slot_rho,  // of the slot's iteration
    input wire z_due,  // z is complete in the next cycle

    output reg [5:0] tau,  // of the slot before, whose result is due
    output reg [3:0] rho,  // of the slot before
    output wire prepare,  // in the next cycle, z becomes the first x
    output wire project,  // in the next cycle, proj(rho z) becomes x
    output wire finish  // in the next cycle, its phase is the vector's result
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
