// The register of one entry of w. It takes `sum` times tau/8, one bit of tau a cycle: a slot leaves
// time for that, and it needs one adder in place of five. Complex values are {im, re}.
`default_nettype none

module c3po_step_size #(
    parameter integer W_BITS = 18
) (
    input wire clk,

    input wire                start,     // takes `sum`
    input wire [2*W_BITS-1:0] sum,
    input wire                tau_bit,   // in the six cycles after `start`, highest first
    input wire                finish,    // in the cycle after those: w <= the product
    input wire                real_only, // without its imaginary part

    input  wire                load,    // w <= symbol
    input  wire [2*W_BITS-1:0] symbol,
    output reg  [2*W_BITS-1:0] w
);
  localparam integer BITS = W_BITS + 6;

  // 2 product + bit * value, as a difference so that gating `value` shares the adder's LUTs.
  function [BITS-1:0] next(input [BITS-1:0] product, input [W_BITS-1:0] value, input set);
    reg unused_half;
    {next, unused_half} = {product << 1, 1'b0} -
        {~({{6{value[W_BITS-1]}}, value} &{BITS{set}}), 1'b1};
  endfunction

  reg [W_BITS-1:0] re, im;
  reg [BITS-1:0] product_re, product_im;
  wire [2*W_BITS-1:0] scaled;
  c3po_resize #(
      .IN_BITS(BITS),
      .DROP(3),
      .OUT_BITS(W_BITS)
  ) u_scaled (
      .in ({product_im, product_re}),
      .out(scaled)
  );

  always @(posedge clk) begin
    if (start) {im, re} <= sum;
    product_re <= start ? {BITS{1'b0}} : next(product_re, re, tau_bit);
    product_im <= start ? {BITS{1'b0}} : next(product_im, im, tau_bit);
    if (load) w <= symbol;
    else if (finish) w <= {scaled[W_BITS+:W_BITS] & {W_BITS{!real_only}}, scaled[0+:W_BITS]};
  end
endmodule

`default_nettype wire
