// Counts the used subcarriers as the positions of a round go by, to address a memory.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_band #(
    parameter integer FFT = 64,  // positions in a step
    parameter integer SUBCARRIERS = 36,  // the used ones, in the middle of a step
    parameter integer STEPS = 2,  // steps in a round
    parameter integer ENTRIES = 72,  // in the memory; `index` stays at the last of them
    parameter integer DELAY = 2  // cycles from the end of `restart` to the round's first position
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire restart,  // high while the ring is empty; times count from its end
    output wire begins,  // high in the cycle before the round's first position
    output reg used,  // this position holds a subcarrier
    output reg [$clog2(ENTRIES)-1:0] index  // the used positions before it, in this round
);
  localparam integer BITS = $clog2(FFT), FIRST = FFT / 2 - SUBCARRIERS / 2, LAST = ENTRIES - 1;

  // Both are a cycle early. The second is the position less FIRST, so it is the subcarrier.
  wire [$clog2(STEPS*FFT)-1:0] in_round;
  wire [BITS-1:0] subcarrier;
  c3po_ring_time #(
      .PERIOD(STEPS * FFT),
      .DELAY (DELAY - 1)
  ) u_round (
      .clk(clk),
      .restart(restart),
      .count(in_round)
  );
  c3po_ring_time #(
      .PERIOD(FFT),
      .DELAY (DELAY - 1 + FIRST)
  ) u_subcarrier (
      .clk(clk),
      .restart(restart),
      .count(subcarrier)
  );

  assign begins = in_round == 0;
  always @(posedge clk) begin
    used <= {1'b0, subcarrier} < SUBCARRIERS[BITS:0];
    if (begins) index <= 0;
    else if (used && index != LAST[$clog2(ENTRIES)-1:0]) index <= index + 1'b1;
  end
endmodule

`default_nettype wire
