// One antenna of the streaming core: x for each of two vectors, the projection unit that they
// share, and one link of the chains that carry the first x and the phases out of the array.
// The control inputs come a cycle ahead, as for c3po_pe.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_axis_antenna #(
    parameter integer X_BITS = 8,  // bits of a part of x
    parameter integer X_FRAC = 4,  // how many of those are after the point
    parameter integer MAC_Z_BITS = 8,  // bits of a part of z
    parameter integer MAC_Z_FRAC = 4,  // how many of those are after the point
    parameter integer PROJ_BITS = 8,  // bits of a part of z as it enters the projection
    parameter integer PROJ_FRAC = 4  // how many of those are after the point
) (
    input wire clk,  // the clock; everything happens at its rising edge

    input wire swap,  // the other vector's turn begins
    input wire clear,  // with swap: it is a new one, so x <= 0
    input wire [2*MAC_Z_BITS-1:0] z,  // this antenna's result of a second product
    input wire prepare,  // the waiting vector's x <= z
    input wire [3:0] rho,  // the stretch for that z, in quarters
    input wire project,  // the waiting vector's x <= proj(rho z)
    input wire finish,  // phase <= the phase of proj(rho z)

    output reg [2*X_BITS-1:0] x,  // of the vector whose turn it is

    input wire [2*X_BITS-1:0] next_first_x,  // from the next antenna of the array
    output reg [2*X_BITS-1:0] first_x,  // moves on an antenna each cycle, towards c3po_v_row
    input wire [2:0] next_phase,  // from the next antenna of the array
    output reg [2:0] phase  // moves on an antenna each cycle, towards the output
);
  (* keep = "true" *) reg swapping, clearing, preparing, projecting, finishing;
  (* keep = "true" *) reg [3:0] factor;
  always @(posedge clk) begin
    {swapping, clearing, preparing, projecting, finishing} <= {
      swap, clear, prepare, project, finish
    };
    factor <= rho;
  end

  wire [2*X_BITS-1:0] projected, unprojected;
  wire [2:0] projected_phase;
  c3po_prox #(
      .RHO_FRAC(2),
      .GROWTH(2),
      .X_BITS(X_BITS),
      .X_FRAC(X_FRAC),
      .MAC_Z_BITS(MAC_Z_BITS),
      .MAC_Z_FRAC(MAC_Z_FRAC),
      .PROJ_BITS(PROJ_BITS),
      .PROJ_FRAC(PROJ_FRAC)
  ) u_prox (
      .clk(clk),
      .z(z),
      .rho(factor),
      .x(projected),
      .phase(projected_phase)
  );
  c3po_floor_saturate #(
      .IN_BITS(MAC_Z_BITS),
      .DROP(MAC_Z_FRAC - X_FRAC),
      .OUT_BITS(X_BITS)
  ) u_first_x (
      .in (z),
      .out(unprojected)
  );

  reg [2*X_BITS-1:0] waiting_x;
  always @(posedge clk) begin
    if (swapping) {x, waiting_x} <= {clearing ? {2 * X_BITS{1'b0}} : waiting_x, x};
    if (preparing) waiting_x <= unprojected;
    if (projecting) waiting_x <= projected;
    first_x <= preparing ? unprojected : next_first_x;
    phase   <= finishing ? projected_phase : next_phase;
  end
endmodule

`default_nettype wire
