// Counts things that come and go. Both outputs are registers, because what comes next hangs on them.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_occupancy #(
    parameter integer MOST = 2  // that there can be at once; at least 2
) (
    input  wire clk,    // the clock; everything happens at its rising edge
    input  wire rst,    // synchronous reset, active high
    input  wire comes,  // one more
    input  wire goes,   // one fewer
    output reg  none,   // the count is 0
    output reg  full    // there are MOST
);
  localparam integer BITS = $clog2(MOST + 1), ONE_SHORT = MOST - 1;

  reg [BITS-1:0] count;
  always @(posedge clk) begin
    if (comes != goes) begin
      count <= count + {{(BITS - 1) {goes}}, 1'b1};
      none  <= goes && count == 1;
      full  <= comes && count == ONE_SHORT[BITS-1:0];
    end
    if (rst) {count, none, full} <= {{BITS{1'b0}}, 2'b10};
  end
endmodule

`default_nettype wire
