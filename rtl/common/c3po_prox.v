// The projection unit, proj(rho z), and the phase of the result. Complex values are {im, re}.
// `x` and `phase` follow `z` by four cycles for C3PO and one for C2PO, through logic.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_prox #(
    parameter integer PHASE_BITS = 3,  // 3 for C3PO, 2 for C2PO
    parameter integer RHO_FRAC = 3,  // fraction bits of rho, which has two more before the point
    parameter integer GROWTH = 1,  // rho is at most 2^GROWTH
    parameter integer X_BITS = 8,  // bits of a part of x
    parameter integer X_FRAC = 4,  // how many of those are after the point
    parameter integer MAC_Z_BITS = 8,  // bits of a part of z
    parameter integer MAC_Z_FRAC = 4,  // how many of those are after the point
    parameter integer PROJ_BITS = 8,  // bits of a part of z as it enters the projection
    parameter integer PROJ_FRAC = 4  // how many of those are after the point
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire [2*MAC_Z_BITS-1:0] z,  // the result of the second product
    input wire [RHO_FRAC+1:0] rho,  // unsigned, with `z`
    output wire [2*X_BITS-1:0] x,  // proj(rho z)
    output wire [PHASE_BITS-1:0] phase  // the one nearest to that x
);
  localparam integer Y_BITS = PROJ_BITS + GROWTH;

  wire [2*PROJ_BITS-1:0] short_z;
  c3po_floor_saturate #(
      .IN_BITS(MAC_Z_BITS),
      .DROP(MAC_Z_FRAC - PROJ_FRAC),
      .OUT_BITS(PROJ_BITS)
  ) u_short_z (
      .in (z),
      .out(short_z)
  );

  wire [2*Y_BITS-1:0] scaled;
  c3po_scale #(
      .IN_BITS(PROJ_BITS),
      .FACTOR_BITS(RHO_FRAC + 2),
      .DROP(RHO_FRAC),
      .OUT_BITS(Y_BITS)
  ) u_rho (
      .in(short_z),
      .factor(rho),
      .out(scaled)
  );
  reg [2*Y_BITS-1:0] rho_z;
  always @(posedge clk) rho_z <= scaled;

  wire [2*PROJ_FRAC+1:0] point;
  generate
    if (PROJ_FRAC < 3 || PROJ_FRAC > PROJ_BITS - 2) begin : g_format
      c3po_error_PROJ_FRAC_must_be_from_3_to_PROJ_BITS_minus_2 refuse ();
    end
    if (PHASE_BITS == 3) begin : g_c3po
      c3po_octagon #(
          .BITS(Y_BITS),
          .FRAC(PROJ_FRAC)
      ) u_octagon (
          .clk(clk),
          .y(rho_z),
          .point(point),
          .phase(phase)
      );
    end else begin : g_c2po
      c3po_square #(
          .BITS(Y_BITS),
          .FRAC(PROJ_FRAC)
      ) u_square (
          .y(rho_z),
          .point(point),
          .phase(phase)
      );
    end
  endgenerate

  // The appended 1 is the half step that each part of `point` implies.
  c3po_floor_saturate #(
      .IN_BITS(PROJ_FRAC + 2),
      .DROP(PROJ_FRAC + 1 - X_FRAC),
      .OUT_BITS(X_BITS)
  ) u_x (
      .in ({point[PROJ_FRAC+1+:PROJ_FRAC+1], 1'b1, point[0+:PROJ_FRAC+1], 1'b1}),
      .out(x)
  );
endmodule

`default_nettype wire
