// a b / 2^DROP for complex values {im, re}, to nearest with ties to even, after three cycles.
// It takes two real multipliers, because each works on both parts of a at once:
//   (a.re + K a.im) b.re + (-a.im + K a.re) b.im = Re(a b) + K Im(a b),  where K = 2^FIELD.
// They fit two DSP48s if 2 A_BITS + B_BITS is at most 25.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_product #(
    parameter integer A_BITS = 7,   // of a part of a
    parameter integer B_BITS = 11,  // of a part of b
    parameter integer DROP   = 6    // low bits that the product loses: 1 to B_BITS
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire [4*A_BITS-1:0] factor,  // a, from c3po_factor
    input wire [2*B_BITS-1:0] b,  // {im, re}, with `factor`
    output wire [2*(A_BITS+B_BITS-DROP)-1:0] product  // {im, re}
);
  localparam integer FIELD = A_BITS + B_BITS, BITS = FIELD - DROP;
  // Half a step rounds each part. The low one is also made positive, so that it borrows nothing.
  localparam [FIELD-1:0] HALF = 1 << DROP - 1, SIGN = 1 << FIELD - 1;
  localparam signed [2*FIELD-1:0] OFFSET = {HALF, HALF | SIGN};

  reg [2*A_BITS-1:0] held_half;
  reg signed [B_BITS-1:0] b_im;
  wire signed [B_BITS-1:0] b_re = b[0+:B_BITS];
  wire signed [FIELD+A_BITS-1:0] for_re = {
    factor[A_BITS+:A_BITS], {B_BITS{factor[A_BITS-1]}}, factor[0+:A_BITS]
  };
  wire signed [FIELD+A_BITS-1:0] for_im = {
    held_half[A_BITS+:A_BITS], {B_BITS{held_half[A_BITS-1]}}, held_half[0+:A_BITS]
  };
  reg signed [2*FIELD-1:0] first_term, second_term, partial_sum, sum;
  always @(posedge clk) begin
    {held_half, b_im} <= {factor[2*A_BITS+:2*A_BITS], b[B_BITS+:B_BITS]};
    first_term <= for_re * b_re;
    second_term <= for_im * b_im;
    partial_sum <= first_term + OFFSET;
    sum <= second_term + partial_sum;
  end

  genvar part;
  generate
    for (part = 0; part < 2; part = part + 1) begin : g_part
      wire [FIELD-1:0] field = sum[part*FIELD+:FIELD] ^ (part == 0 ? SIGN : {FIELD{1'b0}});
      wire was_a_tie = field[DROP-1:0] == 0;
      assign product[part*BITS+:BITS] = {field[FIELD-1:DROP+1], field[DROP] && !was_a_tie};
    end
  endgenerate
endmodule

`default_nettype wire
