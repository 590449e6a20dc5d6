// Z = w^H f for one subcarrier a cycle, 8 + ceil(log2(U)) cycles after r. f is r over the pass's range.
// Each user's complex product takes one real multiplier:
//   (w.re + K w.im) (f.im + K f.re) = w.re f.im + K (w.re f.re + w.im f.im) + K^2 w.im f.re
// where K = 2^FIELD. In an operand, a negative low part has borrowed 1 from the part above it.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_steer #(
    parameter integer U = 2,  // users
    parameter integer R_BITS = 12,  // bits of a part of R
    parameter integer HZ_BITS = 6,  // bits of a part of w
    parameter integer F_BITS = 6,  // bits of a part of f, which is r over its range
    parameter integer F_DROP = 3,  // bits that f loses of r, in the later passes
    parameter integer FIRST_DROP = 2,  // and so many more in the first
    parameter integer Z_BITS = 10,  // bits of a part of Z
    parameter integer Z_DROP = 2  // bits that Z loses; it is odd if one of them was set
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire first_pass,  // with r: the OFDM symbol is in its first pass
    input wire [U*2*R_BITS-1:0] r,  // {im, re} for each user
    input wire [U*4-1:0] allowed,  // with r, as c3po_residual describes it
    input wire [U*2*HZ_BITS-1:0] w,  // four cycles after r: {im, re}, after the borrow
    output reg [2*Z_BITS-1:0] Z  // {im, re}
);
  localparam integer FIELD = HZ_BITS + F_BITS, SUM_BITS = FIELD + $clog2(U);
  // It makes the two lower fields positive, so that they borrow nothing.
  localparam [FIELD-1:0] SIGN = 1 << FIELD - 1;
  localparam signed [3*FIELD-1:0] OFFSET = {{FIELD{1'b0}}, SIGN, SIGN};

  wire [U*2*R_BITS-1:0] coarse_r;
  wire [ U*2*FIELD-1:0] products;
  c3po_floor_saturate #(
      .COUNT(U),
      .IN_BITS(R_BITS),
      .DROP(FIRST_DROP),
      .OUT_BITS(R_BITS)
  ) u_coarse (
      .in (r),
      .out(coarse_r)
  );

  genvar u;
  generate
    for (u = 0; u < U; u = u + 1) begin : g_user
      wire [2*R_BITS-1:0] own_r = r[u*2*R_BITS+:2*R_BITS];
      wire [3:0] signs = allowed[4*u+:4];
      reg [2*R_BITS-1:0] ranged;
      reg [1:0] enable;
      wire [F_BITS-1:0] f_re, f_im;
      always @(posedge clk) begin
        ranged <= first_pass ? coarse_r[u*2*R_BITS+:2*R_BITS] : own_r;
        enable <= {signs[{1'b1, own_r[2*R_BITS-1]}], signs[{1'b0, own_r[R_BITS-1]}]};
      end
      c3po_round #(
          .IN_BITS(R_BITS),
          .DROP(F_DROP),
          .OUT_BITS(F_BITS)
      ) u_f (
          .clk(clk),
          .in(ranged),
          .enable(enable),
          .out({f_im, f_re})
      );

      reg [F_BITS-1:0] f_high, f_low;
      wire [HZ_BITS-1:0] w_low = w[2*u*HZ_BITS+:HZ_BITS], w_high = w[(2*u+1)*HZ_BITS+:HZ_BITS];
      wire signed [FIELD+HZ_BITS-1:0] wide_w = {w_high, {F_BITS{w_low[HZ_BITS-1]}}, w_low};
      wire signed [FIELD+F_BITS-1:0] wide_f = {f_high, {HZ_BITS{f_low[F_BITS-1]}}, f_low};
      reg signed [3*FIELD-1:0] product, fields;
      reg [FIELD-1:0] re, im;
      always @(posedge clk) begin
        {f_high, f_low} <= {f_re - {{(F_BITS - 1) {1'b0}}, f_im[F_BITS-1]}, f_im};
        product <= wide_w * wide_f;
        fields <= product + OFFSET;
        re <= fields[FIELD+:FIELD] ^ SIGN;
        im <= (fields[0+:FIELD] - fields[2*FIELD+:FIELD]) ^ SIGN;
      end
      assign products[u*2*FIELD+:2*FIELD] = {im, re};
    end
  endgenerate

  wire [2*SUM_BITS-1:0] sum;
  wire [1:0] unused_outputs;
  c3po_adder_tree #(
      .N(U),
      .MAC_W_BITS(FIELD),
      .TREE_BITS(SUM_BITS),
      .W_BITS(SUM_BITS)
  ) u_sum (
      .clk(clk),
      .rst(1'b0),
      .valid(1'b1),
      .partial_w(products),
      .w(sum),
      .done(unused_outputs[0]),
      .wrapped(unused_outputs[1])
  );

  localparam integer SHORT = SUM_BITS - Z_DROP;
  wire [2*Z_BITS-1:0] next_Z;
  wire [SHORT-1:0] short_re = {sum[Z_DROP+1+:SHORT-1], |sum[0+:Z_DROP+1]};
  wire [SHORT-1:0] short_im = {sum[SUM_BITS+Z_DROP+1+:SHORT-1], |sum[SUM_BITS+:Z_DROP+1]};
  c3po_floor_saturate #(
      .IN_BITS (SHORT),
      .OUT_BITS(Z_BITS)
  ) u_Z (
      .in ({short_im, short_re}),
      .out(next_Z)
  );
  always @(posedge clk) Z <= next_Z;
endmodule

`default_nettype wire
