// C2PO's projection: clips each part of y to +-1, and finds its quadrant. Combinational.
// Complex values are {im, re}, and an integer n stands for n + 1/2, as in c3po_octagon.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_square #(
    parameter integer BITS = 15,  // of a part of y
    parameter integer FRAC = 7    // fraction bits of y and of the point
) (
    input wire [2*BITS-1:0] y,  // rho z
    output wire [2*FRAC+1:0] point,  // the nearest one in the square, FRAC + 1 bits a part
    output wire [1:0] phase  // the quadrant, counterclockwise from the first
);
  c3po_floor_saturate #(
      .IN_BITS (BITS),
      .OUT_BITS(FRAC + 1)
  ) u_clip (
      .in (y),
      .out(point)
  );
  assign phase = {y[2*BITS-1], y[2*BITS-1] ^ y[BITS-1]};
endmodule

`default_nettype wire
