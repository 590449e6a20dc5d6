// plain + chosen, or plain - chosen. Combinational. A sum is written as a difference too, which keeps
// `plain` on the carry chain's direct input. The logic that makes `chosen` then shares the adder's LUTs.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_add #(
    parameter integer BITS = 8,
    parameter integer SUBTRACTS = 0
) (
    input  wire [BITS-1:0] plain,
    input  wire [BITS-1:0] chosen,
    output wire [BITS-1:0] sum
);
  wire unused_half;
  assign {sum, unused_half} = {plain, 1'b0} - (SUBTRACTS != 0 ? {chosen, 1'b0} : ~{chosen, 1'b0});
endmodule

`default_nettype wire
