// Turns {im, re} counterclockwise by eighths of a turn, with no multiplier. Without DIAGONALS the
// number of eighths is even, and it takes one cycle. With them it takes three: 12 (1 + j) / 16 stands
// for an eighth, every other turn has the same length, 17 / 16, and ties round to even.
// The result must fit, and so must the negative of each part.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_eighths #(
    parameter integer BITS = 12,  // of a part
    parameter integer DIAGONALS = 1  // 0 if `eighths` is always even
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire [2:0] eighths,  // how far to turn, with `in`
    input wire [2*BITS-1:0] in,  // {im, re}
    output wire [2*BITS-1:0] out  // {im, re}, turned
);
  reg [2*BITS-1:0] turned;  // by the whole quarters
  reg [1:0] odd;  // of the values in `turned`, and a cycle later
  always @(posedge clk) odd <= {odd[0], eighths[0]};
  wire unused_without_diagonals = odd[1];

  genvar part;
  generate
    for (part = 0; part < 2; part = part + 1) begin : g_part
      wire [BITS-1:0] source = eighths[1] ? in[(1-part)*BITS+:BITS] : in[part*BITS+:BITS];
      wire negates = eighths[2] ^ (part == 0 && eighths[1]);
      always @(posedge clk)
        turned[part*BITS+:BITS] <= (source ^ {BITS{negates}}) + {{(BITS - 1) {1'b0}}, negates};

      if (DIAGONALS != 0) begin : g_diagonals
        // For an odd number t is 1 + j times the value, and the result is 16 t - 4 t.
        // For an even one t is the value itself, and the result is 16 t + t.
        wire [  BITS:0] own = {turned[(part+1)*BITS-1], turned[part*BITS+:BITS]};
        wire [  BITS:0] other = {turned[(2-part)*BITS-1], turned[(1-part)*BITS+:BITS]};
        wire [  BITS:0] next_t;
        wire [BITS+3:0] next_sum;
        reg  [  BITS:0] t;
        reg  [BITS+3:0] sum;  // with half a step added
        c3po_add #(
            .BITS(BITS + 1),
            .SUBTRACTS(1 - part)
        ) u_t (
            .plain(own),
            .chosen(other & {(BITS + 1) {odd[0]}}),
            .sum(next_t)
        );
        c3po_add #(
            .BITS(BITS + 4)
        ) u_sum (
            .plain({t[BITS-1:0], 3'b100, odd[1]}),
            .chosen(odd[1] ? ~{t[BITS], t, 2'b00} : {{3{t[BITS]}}, t}),
            .sum(next_sum)
        );
        always @(posedge clk) {t, sum} <= {next_t, next_sum};
        assign out[part*BITS+:BITS] = {sum[BITS+3:5], sum[4] && sum[3:0] != 0};
      end else begin : g_quarters
        assign out[part*BITS+:BITS] = turned[part*BITS+:BITS];
      end
    end
  endgenerate
endmodule

`default_nettype wire
