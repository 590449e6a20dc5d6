// What one antenna adds to a PE: its entry of x, its projection unit and its output phase.
// `tau_x` belongs to the x of the next cycle, so a new iteration starts as x is written.
`default_nettype none

module c3po_antenna #(
    parameter integer PHASE_BITS = 3,
    parameter integer TAU_SHIFT = 6,
    parameter integer RHO = 10,
    parameter integer X_BITS = 14,
    parameter integer X_FRAC = 8,
    parameter integer TAU_X_BITS = 14,
    parameter integer TAU_X_FRAC = 13,
    parameter integer MAC_Z_BITS = 18,
    parameter integer MAC_Z_FRAC = 11,
    parameter integer PROJ_BITS = 14,
    parameter integer PROJ_FRAC = 7
) (
    input  wire                    clk,
    input  wire                    write,    // x <= write_x
    input  wire [    2*X_BITS-1:0] write_x,
    input  wire [2*MAC_Z_BITS-1:0] z,
    input  wire                    project,  // in the next cycle, x <= proj(rho z)
    input  wire                    finish,   // in the next cycle, phase <= its phase
    output wire [2*TAU_X_BITS-1:0] tau_x,
    output wire [2*MAC_Z_BITS-1:0] mac_x,    // x in the format of z
    output reg  [  PHASE_BITS-1:0] phase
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

  (* keep *) reg projecting, finishing;
  reg  [2*X_BITS-1:0] x;
  wire [2*X_BITS-1:0] next_x = projecting ? projected : write ? write_x : x;
  always @(posedge clk) begin
    x <= next_x;
    {projecting, finishing} <= {project, finish};
    if (finishing) phase <= next_phase;
  end

  c3po_resize #(
      .IN_BITS(X_BITS),
      .DROP(X_FRAC + TAU_SHIFT - TAU_X_FRAC),
      .OUT_BITS(TAU_X_BITS)
  ) u_tau_x (
      .in (next_x),
      .out(tau_x)
  );
  c3po_resize #(
      .IN_BITS(X_BITS),
      .DROP(X_FRAC - MAC_Z_FRAC),
      .OUT_BITS(MAC_Z_BITS)
  ) u_mac_x (
      .in (x),
      .out(mac_x)
  );
endmodule

`default_nettype wire
