// Counts the beats of a stream into frames of ROWS x COLS. `good` marks the last beat of a frame
// of the right length. `bad` marks the beat that shows a frame to be short or long, and the rest
// of a long frame is dropped.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_frame #(
    parameter integer ROWS = 16,  // in a frame
    parameter integer COLS = 16   // beats in a row
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire rst,  // synchronous reset, active high
    input wire beat,  // one is taken in this cycle
    input wire last,  // it has tlast
    output wire keep,  // the beat belongs at `row` and `col`
    output reg [$clog2(ROWS+1)-1:0] row,  // of the next beat, from 0
    output reg [$clog2(COLS)-1:0] col,  // of the next beat, from 0
    output wire good,  // the beat ends a frame of the right length
    output wire bad  // it shows that the frame is short or long
);
  localparam integer LAST_ROW = ROWS - 1, LAST_COL = COLS - 1;

  reg  dropping;
  wire row_ends = col == LAST_COL[$clog2(COLS)-1:0];
  wire should_end = row_ends && row == LAST_ROW[$clog2(ROWS+1)-1:0];
  assign keep = beat && !dropping;
  assign good = keep && last && should_end;
  assign bad  = keep && last != should_end;

  always @(posedge clk) begin
    if (keep) col <= row_ends ? {$clog2(COLS) {1'b0}} : col + 1'b1;
    if (keep && row_ends) row <= row + 1'b1;
    if (bad) dropping <= 1'b1;
    if (rst || beat && last) {dropping, row, col} <= 0;
  end
endmodule

`default_nettype wire
