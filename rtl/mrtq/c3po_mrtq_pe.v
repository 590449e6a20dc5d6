// One antenna of MRT-Q: its column of H, and the sum of conj(h) s over the users, with shifts and
// adds. A user's `read_row` comes three cycles before `sum`, `digits` two, and `accumulate` one.
// Complex values are {im, re}, and nothing is rounded.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_mrtq_pe #(
    parameter integer U = 16,  // users
    parameter integer H_BITS = 8  // bits of a part of H
) (
    input wire clk,  // the clock; everything happens at its rising edge

    input wire write,  // store an entry of the column
    input wire [$clog2(U)-1:0] write_row,  // its user
    input wire [2*H_BITS-1:0] write_entry,  // the entry
    input wire [$clog2(U)-1:0] read_row,  // the user whose term is next

    input wire [17:0] digits,  // that user's symbol {im, re}, as c3po_booth takes it
    input wire accumulate,  // a term is added to the sum
    input wire first_term,  // that term begins a new sum
    input wire finish,  // with the last term: the phase takes its new value
    output reg [1:0] phase  // the quadrant of the sum
);
  localparam integer BITS = H_BITS + 6;
  localparam integer SUM_BITS = BITS + $clog2(U + 1);

  wire [2*H_BITS-1:0] h;
  c3po_row_memory #(
      .ADDRESS_BITS($clog2(U)),
      .BITS(2 * H_BITS)
  ) u_column (
      .clk(clk),
      .write(write),
      .write_address(write_row),
      .write_entry(write_entry),
      .read(1'b1),
      .read_address(read_row),
      .entry(h)
  );

  // conj(h) s = (h_re s_re + h_im s_im) + j (h_re s_im - h_im s_re)
  wire [H_BITS-1:0] h_re = h[0+:H_BITS], h_im = h[H_BITS+:H_BITS];
  wire [8:0] s_re = digits[0+:9], s_im = digits[9+:9];
  wire [BITS-1:0] re_re, im_im, re_im, im_re;
  c3po_booth #(
      .BITS(H_BITS)
  ) u_products[3:0] (
      .clk(clk),
      .in({h_re, h_im, h_re, h_im}),
      .digits({s_re, s_im, s_im, s_re}),
      .product({re_re, im_im, re_im, im_re})
  );
  wire [BITS:0] term_re = {re_re[BITS-1], re_re} + {im_im[BITS-1], im_im};
  wire [BITS:0] term_im = {re_im[BITS-1], re_im} - {im_re[BITS-1], im_re};

  // term + base, as a difference so that clearing `base` shares the adder's LUTs.
  function [SUM_BITS-1:0] added(input [BITS:0] term, input [SUM_BITS-1:0] so_far);
    reg unused_half;
    {added, unused_half} = {{(SUM_BITS - BITS - 1) {term[BITS]}}, term, 1'b0} - {~so_far, 1'b1};
  endfunction

  reg  [2*SUM_BITS-1:0] sum;
  wire [2*SUM_BITS-1:0] base = first_term ? {2 * SUM_BITS{1'b0}} : sum;
  wire [  SUM_BITS-1:0] re = added(term_re, base[0+:SUM_BITS]);
  wire [  SUM_BITS-1:0] im = added(term_im, base[SUM_BITS+:SUM_BITS]);
  always @(posedge clk) begin
    if (accumulate) sum <= {im, re};
    if (finish) phase <= {im[SUM_BITS-1], im[SUM_BITS-1] ^ re[SUM_BITS-1]};
  end
endmodule

`default_nettype wire
