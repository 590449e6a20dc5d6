// The register of one entry of w. It takes `sum` times tau/8, one bit of tau a cycle: a slot leaves
// time for that, and it needs one adder in place of five. Complex values are {im, re}.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_step_size #(
    parameter integer W_BITS = 8  // bits of a part of w
) (
    input wire clk,  // the clock; everything happens at its rising edge

    input wire start,  // takes `sum` and `tau`; w follows 8 cycles later
    input wire [2*W_BITS-1:0] sum,  // from the adder tree
    input wire [5:0] tau,  // in eighths
    input wire real_only,  // w has no imaginary part

    input wire load,  // in the next cycle, w <= symbol
    input wire [2*W_BITS-1:0] symbol,  // the scaled symbol, for the product H^H s
    output reg [2*W_BITS-1:0] w  // the operand of the next second product
);
  localparam integer BITS = W_BITS + 6;

  // 2 product + bit * value, as a difference so that gating `value` shares the adder's LUTs.
  function [BITS-1:0] next(input [BITS-1:0] product, input [W_BITS-1:0] value, input set);
    reg unused_half;
    {next, unused_half} = {product << 1, 1'b0} -
        {~({{6{value[W_BITS-1]}}, value} &{BITS{set}}), 1'b1};
  endfunction

  (* keep = "true" *) reg loading;
  reg [5:0] tau_bits;
  reg [6:0] started;
  reg [W_BITS-1:0] re, im;
  reg [BITS-1:0] product_re, product_im;
  wire [2*W_BITS-1:0] scaled;
  c3po_floor_saturate #(
      .IN_BITS(BITS),
      .DROP(3),
      .OUT_BITS(W_BITS)
  ) u_scaled (
      .in ({product_im, product_re}),
      .out(scaled)
  );

  always @(posedge clk) begin
    {loading, started} <= {load, started[5:0], start};
    tau_bits <= start ? tau : tau_bits << 1;
    if (start) {im, re} <= sum;
    product_re <= start ? {BITS{1'b0}} : next(product_re, re, tau_bits[5]);
    product_im <= start ? {BITS{1'b0}} : next(product_im, im, tau_bits[5]);
    if (loading) w <= symbol;
    else if (started[6]) w <= {scaled[W_BITS+:W_BITS] & {W_BITS{!real_only}}, scaled[0+:W_BITS]};
  end
endmodule

`default_nettype wire
