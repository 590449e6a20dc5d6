// Counts things that come and go.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_tally #(
    parameter integer MOST = 2  // that there can be at once; at least 2
) (
    input  wire clk,
    input  wire rst,
    input  wire comes,
    input  wire goes,
    output wire none,
    output wire full    // there are MOST
);
  localparam integer BITS = $clog2(MOST + 1);

  reg [BITS-1:0] count;
  assign {none, full} = {count == 0, count == MOST[BITS-1:0]};
  always @(posedge clk) begin
    if (comes != goes) count <= count + {{(BITS - 1) {goes}}, 1'b1};
    if (rst) count <= {BITS{1'b0}};
  end
endmodule

`default_nettype wire
