// Counts things that come and go. Both outputs are registers, because what comes next hangs on them.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_tally #(
    parameter integer MOST = 2  // that there can be at once; at least 2
) (
    input  wire clk,
    input  wire rst,
    input  wire comes,
    input  wire goes,
    output reg  none,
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
