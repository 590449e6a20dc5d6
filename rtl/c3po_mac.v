// Complex multiply-accumulate on four real multipliers: acc = base + round(h * operand / 2^DROP).
// Ties round up and the sum wraps. `h` and `operand` come two cycles before `acc` and `wrapped`,
// the other inputs one cycle before. Complex values are {im, re}.
`default_nettype none

module c3po_mac #(
    parameter integer H_BITS       = 11,
    parameter integer OPERAND_BITS = 18,
    parameter integer DROP         = 9,   // at least 1
    parameter integer MAC_W_BITS   = 18,  // where the sum wraps in the first product
    parameter integer MAC_Z_BITS   = 18,  // and in the second
    parameter integer ACC_BITS     = 18   // the larger of the two
) (
    input  wire                      clk,
    input  wire                      rst,
    input  wire [      2*H_BITS-1:0] h,
    input  wire [2*OPERAND_BITS-1:0] operand,
    input  wire                      enable,
    input  wire                      second_product,
    input  wire [    2*ACC_BITS-1:0] base,
    output reg  [    2*ACC_BITS-1:0] acc,
    output reg                       wrapped
);
  localparam integer PRODUCT_BITS = H_BITS + OPERAND_BITS + 1;
  localparam integer TERM_BITS = PRODUCT_BITS - DROP;
  localparam integer SUM_BITS = (TERM_BITS > ACC_BITS ? TERM_BITS : ACC_BITS) + 1;

  wire signed [H_BITS-1:0] h_re = h[0+:H_BITS], h_im = h[H_BITS+:H_BITS];
  wire signed [OPERAND_BITS-1:0] b_re = operand[0+:OPERAND_BITS];
  wire signed [OPERAND_BITS-1:0] b_im = operand[OPERAND_BITS+:OPERAND_BITS];

  reg signed [PRODUCT_BITS-1:0] re_re, im_im, re_im, im_re;
  always @(posedge clk) begin
    re_re <= h_re * b_re;
    im_im <= h_im * b_im;
    re_im <= h_re * b_im;
    im_re <= h_im * b_re;
  end
  wire [2*PRODUCT_BITS-1:0] product = {re_im + im_re, re_re - im_im};

  // One bit below the accumulator's last is kept. Adding 1 there rounds, with no adder of its own.
  wire [2*SUM_BITS+1:0] term;
  c3po_resize #(
      .IN_BITS(PRODUCT_BITS),
      .DROP(DROP - 1),
      .OUT_BITS(SUM_BITS + 1)
  ) u_term (
      .in (product),
      .out(term)
  );

  wire [2*ACC_BITS-1:0] next_acc;
  wire [1:0] wraps;
  genvar part;
  generate
    for (part = 0; part < 2; part = part + 1) begin : g_part
      wire [ACC_BITS-1:0] addend = base[part*ACC_BITS+:ACC_BITS];
      wire [SUM_BITS-1:0] sum;
      wire unused_half;
      assign {sum, unused_half} = term[part*(SUM_BITS+1)+:SUM_BITS+1] +
          {{(SUM_BITS - ACC_BITS) {addend[ACC_BITS-1]}}, addend, 1'b1};
      wire [SUM_BITS-1:0] kept = second_product ?
          {{(SUM_BITS - MAC_Z_BITS) {sum[MAC_Z_BITS-1]}}, sum[MAC_Z_BITS-1:0]} :
          {{(SUM_BITS - MAC_W_BITS) {sum[MAC_W_BITS-1]}}, sum[MAC_W_BITS-1:0]};
      assign next_acc[part*ACC_BITS+:ACC_BITS] = kept[ACC_BITS-1:0];
      assign wraps[part] = kept != sum;
    end
  endgenerate

  always @(posedge clk) begin
    if (enable) acc <= next_acc;
    wrapped <= !rst && enable && |wraps;
  end
endmodule

`default_nettype wire
