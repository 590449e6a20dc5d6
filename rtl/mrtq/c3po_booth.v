// A signed value times a 6-bit factor, without a multiplier. The factor comes as three radix-4
// digits from -2 to 2, each {negative, magnitude}. `product` follows the inputs by one cycle.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_booth #(
    parameter integer BITS = 11  // of the value
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire [BITS-1:0] in,  // the value
    input wire [8:0] digits,  // the factor, with its lowest digit lowest
    output reg [BITS+5:0] product  // signed and exact
);
  // so_far + digit * value. Subtracting keeps it on the carry chain's direct input, so choosing the
  // multiple shares the adder's LUTs.
  function [BITS+1:0] plus(input [BITS-1:0] so_far, input [2:0] digit, input [BITS-1:0] value);
    reg [BITS+1:0] multiple;
    reg unused_half;
    begin
      multiple = {value[BITS-1], value, 1'b0} & {(BITS + 2) {digit[1]}} |
          {{2{value[BITS-1]}}, value} & {(BITS + 2) {digit[0]}};
      {plus, unused_half} = {{2{so_far[BITS-1]}}, so_far, 1'b0} -
          ({multiple, 1'b0} ^ {(BITS + 3) {!digit[2]}});
    end
  endfunction

  wire [BITS+1:0] first = plus({BITS{1'b0}}, digits[0+:3], in);
  wire [BITS+1:0] second = plus(first[2+:BITS], digits[3+:3], in);
  always @(posedge clk)
    product <= {
      plus(second[2+:BITS], digits[6+:3], in), second[1:0], first[1:0]
    };
endmodule

`default_nettype wire
