// Times what happens to a product's result, which arrives early in the other vector's slot.
// What the slot was for is kept from its end until the next slot's.
`default_nettype none

module c3po_results (
    input wire clk,
    input wire rst,

    input wire       slot_ends,
    input wire       preparing,
    input wire       vector_ends,
    input wire [5:0] slot_tau,
    input wire [3:0] slot_rho,

    input  wire w_valid,
    output wire tau_bit,  // these two go to c3po_step_size
    output wire w_scaled,

    input  wire       z_valid,
    output wire       prepare,  // these four go to c3po_axis_antenna
    output reg  [3:0] rho,
    output reg        project,
    output reg        finish
);
  reg prepared, ended;
  reg [5:0] tau, tau_bits;
  reg [6:0] scaling;
  reg [2:0] projecting;

  assign tau_bit  = tau_bits[5];
  assign w_scaled = scaling[6];
  assign prepare  = z_valid && prepared;

  always @(posedge clk) begin
    if (slot_ends) {prepared, ended, tau, rho} <= {preparing, vector_ends, slot_tau, slot_rho};
    tau_bits <= w_valid ? tau : tau_bits << 1;
    scaling <= {scaling[5:0], w_valid};
    {project, projecting} <= {projecting, z_valid && !prepared};
    finish <= projecting[2] && ended;
    if (rst) {scaling, project, projecting, finish} <= 12'd0;
  end
endmodule

`default_nettype wire
