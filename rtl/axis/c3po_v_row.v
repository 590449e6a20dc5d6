// Writes the row v^H as the first x leaves the arrays, one column a cycle from two cycles after
// `start`. The order is U-1, 0, 1, ..., which is the order in which that row is first read.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_v_row #(
    parameter integer B = 32,  // antennas
    parameter integer U = 16,  // users
    parameter integer X_BITS = 8,  // bits of a part of x
    parameter integer DROP = 0,  // the fraction bits of x, less those of h
    parameter integer H_BITS = 8  // bits of a part of H
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire rst,  // synchronous reset, active high

    input wire start,  // the first x begins to leave the arrays
    input wire turn,  // which of the two vectors the row belongs to
    input wire [1:0] first_x,  // x = v * 2^(first_x - 1)
    input wire [(B/U)*2*X_BITS-1:0] x,  // one entry from each array

    output reg write,  // a column of the row is to be stored
    output reg [$clog2(U):0] write_address,  // {turn, column}
    output reg [(B/U)*2*H_BITS-1:0] write_entries  // one for each array
);
  localparam integer LAST = U - 1, BEFORE_LAST = U - 2;

  wire [(B/U)*2*H_BITS-1:0] entries;
  genvar a;
  generate
    for (a = 0; a < B / U; a = a + 1) begin : g_lane
      wire signed [X_BITS+2:0] x_re = {x[a*2*X_BITS+:X_BITS], 3'b000};
      wire signed [X_BITS+2:0] x_im = {x[(a*2+1)*X_BITS+:X_BITS], 3'b000};
      // The ones' complement conjugates, and needs no adder.
      c3po_floor_saturate #(
          .IN_BITS(X_BITS + 3),
          .DROP(DROP + 2),
          .OUT_BITS(H_BITS)
      ) u_entry (
          .in ({~(x_im >>> first_x), x_re >>> first_x}),
          .out(entries[a*2*H_BITS+:2*H_BITS])
      );
    end
  endgenerate

  reg starting, busy, owner;
  reg [$clog2(U)-1:0] col;
  always @(posedge clk) begin
    {write, write_address, write_entries} <= {busy, owner, col, entries};
    col <= col == LAST[$clog2(U)-1:0] ? {$clog2(U) {1'b0}} : col + 1'b1;
    if (col == BEFORE_LAST[$clog2(U)-1:0] || rst) busy <= 1'b0;
    starting <= start;
    if (starting) {busy, owner, col} <= {1'b1, turn, LAST[$clog2(U)-1:0]};
  end
endmodule

`default_nettype wire
