// What one antenna adds to a PE: its entry of x, its projection unit and its output phase.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_antenna #(
    parameter integer PHASE_BITS = 3,  // 3 for C3PO, 2 for C2PO
    parameter integer RHO = 10,  // rho in eighths
    parameter integer X_BITS = 8,  // bits of a part of x
    parameter integer X_FRAC = 4,  // how many of those are after the point
    parameter integer MAC_Z_BITS = 8,  // bits of a part of z
    parameter integer MAC_Z_FRAC = 4,  // how many of those are after the point
    parameter integer PROJ_BITS = 8,  // bits of a part of z as it enters the projection
    parameter integer PROJ_FRAC = 4  // how many of those are after the point
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire rst,  // keeps the phase of an abandoned job from arriving
    input wire write,  // x <= write_x
    input wire [2*X_BITS-1:0] write_x,  // the first x of a job
    input wire [2*MAC_Z_BITS-1:0] z,  // this antenna's result of the second product
    input wire project,  // in the next cycle, x <= proj(rho z)
    input wire finish,  // in the next cycle, phase <= its phase
    output wire [2*X_BITS-1:0] next_x,  // a cycle before x, so an iteration starts as x is written
    output reg [2*X_BITS-1:0] x,  // this antenna's entry, {im, re}
    output reg [PHASE_BITS-1:0] phase  // its result, which holds until the next job's
);
  wire [  2*X_BITS-1:0] projected;
  wire [PHASE_BITS-1:0] next_phase;
  c3po_prox #(
      .PHASE_BITS(PHASE_BITS),
      .RHO_FRAC(3),
      .GROWTH(RHO > 16 ? 2 : 1),
      .X_BITS(X_BITS),
      .X_FRAC(X_FRAC),
      .MAC_Z_BITS(MAC_Z_BITS),
      .MAC_Z_FRAC(MAC_Z_FRAC),
      .PROJ_BITS(PROJ_BITS),
      .PROJ_FRAC(PROJ_FRAC)
  ) u_prox (
      .clk(clk),
      .z(z),
      .rho(RHO[4:0]),
      .x(projected),
      .phase(next_phase)
  );

  (* keep = "true" *) reg projecting, finishing;
  assign next_x = projecting ? projected : write ? write_x : x;
  always @(posedge clk) begin
    x <= next_x;
    {projecting, finishing} <= {project, finish};
    if (finishing && !rst) phase <= next_phase;
  end
endmodule

`default_nettype wire
