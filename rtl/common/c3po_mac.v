// Complex multiply-accumulate on four real multipliers: acc = base + round(h * operand / 2^DROP),
// with ties rounded up. `h` and `operand` come two cycles before `acc`, `enable` and `base` one
// cycle before. Complex values are {im, re}.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_mac #(
    parameter integer H_BITS = 8,  // bits of a part of H
    parameter integer OPERAND_BITS = 18,  // bits of a part of the operand
    parameter integer DROP = 9,  // low bits that a product loses; at least 1
    parameter integer ACC_BITS = 25  // bits of a part of acc; it must hold every sum
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire [2*H_BITS-1:0] h,  // an entry of Hbar
    input wire [2*OPERAND_BITS-1:0] operand,  // an entry of tau x or of w
    input wire enable,  // acc takes the new sum
    input wire [2*ACC_BITS-1:0] base,  // what the product is added to
    output reg [2*ACC_BITS-1:0] acc  // the sum
);
  localparam integer PRODUCT_BITS = H_BITS + OPERAND_BITS + 1;

  wire signed [H_BITS-1:0] h_re = h[0+:H_BITS];
  wire signed [H_BITS-1:0] h_im = h[H_BITS+:H_BITS];
  wire signed [OPERAND_BITS-1:0] b_re = operand[0+:OPERAND_BITS];
  wire signed [OPERAND_BITS-1:0] b_im = operand[OPERAND_BITS+:OPERAND_BITS];

  reg signed [PRODUCT_BITS-1:0] re_re, im_im, re_im, im_re;
  always @(posedge clk) begin
    re_re <= h_re * b_re;
    im_im <= h_im * b_im;
    re_im <= h_re * b_im;
    im_re <= h_im * b_re;
  end

  // One bit below the accumulator's last is kept. Adding 1 there rounds, with no adder of its own.
  wire [ACC_BITS:0] term_re, term_im;
  c3po_floor_saturate #(
      .IN_BITS(PRODUCT_BITS),
      .DROP(DROP - 1),
      .OUT_BITS(ACC_BITS + 1)
  ) u_term (
      .in ({re_im + im_re, re_re - im_im}),
      .out({term_im, term_re})
  );

  wire [ACC_BITS-1:0] sum_re, sum_im;
  wire [1:0] unused_half;
  // This is term + {base, 1}. As a difference it keeps `term` on the carry chain's direct input,
  // so the multiplexer that chooses `base` shares the adder's LUTs.
  assign {sum_re, unused_half[0]} = term_re - {~base[0+:ACC_BITS], 1'b1};
  assign {sum_im, unused_half[1]} = term_im - {~base[ACC_BITS+:ACC_BITS], 1'b1};
  always @(posedge clk) if (enable) acc <= {sum_im, sum_re};
endmodule

`default_nettype wire
