// An address that goes round a memory of DEPTH entries.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_pointer #(
    parameter integer DEPTH = 6  // at least 2
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire rst,  // synchronous reset, active high
    input wire advance,  // go on to the next entry
    output reg [$clog2(DEPTH)-1:0] address  // from 0 to DEPTH - 1; a reset makes it 0
);
  localparam integer BITS = $clog2(DEPTH), LAST = DEPTH - 1;

  always @(posedge clk) begin
    if (rst || advance && address == LAST[BITS-1:0]) address <= {BITS{1'b0}};
    else if (advance) address <= address + 1'b1;
  end
endmodule

`default_nettype wire
