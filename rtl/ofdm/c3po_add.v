// plain + chosen, or plain - chosen. Combinational. A sum is written as a difference too, which keeps
// `plain` on the carry chain's direct input. The logic that makes `chosen` then shares the adder's LUTs.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_add #(
    parameter integer BITS = 8,  // of both operands and the result
    parameter integer SUBTRACTS = 0  // 1 for plain - chosen
) (
    input wire [BITS-1:0] plain,  // the operand that comes straight from a register
    input wire [BITS-1:0] chosen,  // the operand that logic has picked or masked
    output wire [BITS-1:0] sum  // it wraps
);
  wire unused_half;
  assign {sum, unused_half} = {plain, 1'b0} - (SUBTRACTS != 0 ? {chosen, 1'b0} : ~{chosen, 1'b0});
endmodule

`default_nettype wire
