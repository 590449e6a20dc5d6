// 2-bit MRT-Q: the quadrant of each entry of H^H s, with no multiplier. `done` follows `start` by
// U + 2 cycles. H stays loaded, across resets too.
// Lane a of a load is antenna a*U + load_col. Complex values are {im, re}, and lane 0 is lowest.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_mrtq #(
    parameter integer B = 32,  // antennas: a multiple of U, up to 1024
    parameter integer U = 16,  // users: 2 to 32
    parameter integer H_BITS = 11  // bits of a part of H
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire rst,  // synchronous reset, active high; abandons a job

    input wire load_h,  // write h_data to row load_row of H
    input wire [$clog2(U)-1:0] load_row,  // the user
    input wire [$clog2(U)-1:0] load_col,  // lane a of h_data is antenna a U + load_col
    input wire [(B/U)*2*H_BITS-1:0] h_data,  // one entry {im, re} in each of B/U lanes

    input wire start,  // begin a job; not in the cycle of a load to row 0
    input wire [U*12-1:0] s,  // taken with start: {im, re}, 6/2 a part, user 0 lowest
    output reg ready,  // loads and start count only while this is high
    output reg done,  // high for one cycle, as ready returns
    output wire [2*B-1:0] phases  // antenna 0 lowest; holds until the next done
);
  localparam integer S_BITS = 6;
  localparam integer LAST = U - 1;

  c3po_limits #(
      .B(B),
      .U(U),
      .FORMATS({$unsigned(H_BITS), 32'd0})
  ) u_limits ();

  // Booth's recoding, done once for all antennas.
  function [8:0] recoded(input [S_BITS-1:0] part);
    reg [S_BITS:0] bits;
    integer i;
    begin
      bits = {part, 1'b0};
      for (i = 0; i < 3; i = i + 1) begin
        recoded[3*i+:3] = {
          bits[2*i+2], bits[2*i+:3] == 3'b011 || bits[2*i+:3] == 3'b100, ^bits[2*i+:2]
        };
      end
    end
  endfunction

  // `row` rests at 0, so the first row is read in the very cycle of `start`.
  reg [$clog2(U)-1:0] row;
  reg [(U-1)*2*S_BITS-1:0] later_symbols;
  reg [17:0] digits;
  reg multiply, accumulate, last_read, finish, first_read, first_term;
  wire begins = start && ready;
  wire reading = begins || row != {$clog2(U) {1'b0}};
  wire last_row = row == LAST[$clog2(U)-1:0];
  wire [U*2*S_BITS-1:0] symbols = ready ? s : {{2 * S_BITS{1'b0}}, later_symbols};

  always @(posedge clk) begin
    later_symbols <= symbols[2*S_BITS+:(U-1)*2*S_BITS];
    digits <= {recoded(symbols[S_BITS+:S_BITS]), recoded(symbols[0+:S_BITS])};
    row <= reading && !last_row ? row + 1'b1 : {$clog2(U) {1'b0}};
    {accumulate, multiply} <= {multiply, reading};
    {first_term, first_read} <= {first_read, begins};
    {done, finish, last_read} <= {finish, last_read, last_row};
    ready <= finish || ready && !start;
    if (rst) begin
      row <= {$clog2(U) {1'b0}};
      {ready, accumulate, multiply, done, finish, last_read} <= 6'b100000;
    end
  end

  wire [U-1:0] write_col = {{(U - 1) {1'b0}}, load_h && ready} << load_col;

  genvar b;
  generate
    for (b = 0; b < B; b = b + 1) begin : g_antenna
      c3po_mrtq_pe #(
          .U(U),
          .H_BITS(H_BITS)
      ) u_pe (
          .clk(clk),
          .write(write_col[b%U]),
          .write_row(load_row),
          .write_entry(h_data[(b/U)*2*H_BITS+:2*H_BITS]),
          .read_row(row),
          .digits(digits),
          .accumulate(accumulate),
          .first_term(first_term),
          .finish(finish && !rst),
          .phase(phases[2*b+:2])
      );
    end
  endgenerate
endmodule

`default_nettype wire
