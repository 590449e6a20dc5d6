// One stage of c3po_fft. Of each 2 DISTANCE values it pairs a, in the first half, with b, in the
// second. In their places it gives a + b and b - a, DISTANCE + 1 cycles later. With MIRRORED those
// are a - b and a + b. Either way each adder has one plain operand, and so takes one LUT a bit.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_butterfly #(
    parameter integer DISTANCE = 4,  // between the two values of a pair; a power of two
    parameter integer BITS = 12,  // of a part of `in`
    parameter integer HALVES = 0,  // 1 halves the result, to nearest with ties to odd
    parameter integer MIRRORED = 0  // 1 gives a - b and a + b
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire second_half,  // `in` is a b
    input wire [2*BITS-1:0] in,  // {im, re}
    input wire flagged_in,  // a value that `in` was made from has saturated
    output wire [2*(BITS+1-HALVES)-1:0] out,  // {im, re}
    output reg flagged  // the same for `out`
);
  // The first half waits for the second. Then the later results wait for the earlier ones to leave.
  wire [2*BITS+1:0] to_wait, waited;
  wire waited_flag;
  c3po_delay_auto #(
      .BITS  (2 * BITS + 3),
      .CYCLES(DISTANCE)
  ) u_wait (
      .clk(clk),
      .in ({flagged_in || second_half && waited_flag, to_wait}),
      .out({waited_flag, waited})
  );
  always @(posedge clk) flagged <= waited_flag || second_half && flagged_in;

  genvar part;
  generate
    for (part = 0; part < 2; part = part + 1) begin : g_part
      wire [BITS:0] arrived = {in[(part+1)*BITS-1], in[part*BITS+:BITS]};
      wire [BITS:0] stored = waited[part*(BITS+1)+:BITS+1];
      wire [BITS:0] a = stored & {(BITS + 1) {second_half}},
          b = arrived & {(BITS + 1) {second_half}};
      wire [BITS:0] earlier;
      c3po_add #(
          .BITS(BITS + 1),
          .SUBTRACTS(MIRRORED)
      ) u_earlier (
          .plain(stored),
          .chosen(b),
          .sum(earlier)
      );
      c3po_add #(
          .BITS(BITS + 1),
          .SUBTRACTS(1 - MIRRORED)
      ) u_later (
          .plain(arrived),
          .chosen(a),
          .sum(to_wait[part*(BITS+1)+:BITS+1])
      );
      reg [BITS:0] result;
      always @(posedge clk) result <= earlier;
      assign out[part*(BITS+1-HALVES)+:BITS+1-HALVES] = {result[BITS:1+HALVES], |result[HALVES:0]};
    end
  endgenerate
endmodule

`default_nettype wire
