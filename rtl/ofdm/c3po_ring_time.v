// A clock for one place in the ring. `count` is the time since `restart` ended, less DELAY, modulo
// PERIOD. It is right from time 1 on, because `restart` is given a cycle to get here. Each place has
// its own, so that no other control signal has to cross the chip.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_ring_time #(
    parameter integer PERIOD = 64,  // cycles after which it repeats
    parameter integer DELAY  = 0    // the time at which it shows 0
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire restart,  // high while the ring is empty
    output reg [$clog2(PERIOD)-1:0] count  // from 0 to PERIOD - 1
);
  localparam integer BITS = $clog2(PERIOD), LAST = PERIOD - 1;
  localparam integer FIRST = (PERIOD + 1 - DELAY % PERIOD) % PERIOD;

  reg  restarts;
  wire wraps = PERIOD < 1 << BITS && count == LAST[BITS-1:0];
  always @(posedge clk) begin
    restarts <= restart;
    if (restarts) count <= FIRST[BITS-1:0];
    else if (wraps) count <= {BITS{1'b0}};
    else count <= count + 1'b1;
  end
endmodule

`default_nettype wire
