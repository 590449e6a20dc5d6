// Cuts the stream of H into frames, and says which channel a frame of s gets. A frame is a header and
// ROWS x COLS beats. The header's first word has the channel's number, and how many frames of s it
// serves. A whole H waits in its bank until the channel before has no frames left. A frame with a
// wrong length or number is dropped, so after a lost one the symbols wait until it is sent again.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_channel_frames #(
    parameter integer HEADER_BEATS = 1,  // the first, and one for each word of settings
    parameter integer ROWS = 16,  // in a frame
    parameter integer COLS = 16,  // beats in a row
    parameter integer BANK_BITS = 1  // there are 2^BANK_BITS banks for channels
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire rst,  // synchronous reset, active high

    input wire [31:0] tdata,  // the lowest bits of a beat
    input wire tlast,  // the beat ends a frame
    input wire tvalid,  // a beat is on offer
    output reg tready,  // the beat is taken, if one is on offer

    output reg [HEADER_BEATS*32-1:0] header,  // the words of the last one, with the first lowest
    output wire storing,  // the beat belongs at `row` and `col` of `next_bank`
    output reg [$clog2(ROWS+1)-1:0] row,  // from 0
    output reg [$clog2(COLS)-1:0] col,  // from 0
    output wire [BANK_BITS-1:0] next_bank,  // the one after that of the last whole H
    input wire next_bank_in_use,  // it must not be written
    output wire whole,  // the beat ends a frame of the right length
    output wire bad_frame,  // it shows that its frame has a wrong length or number

    input wire restart,  // ends the turn of every channel that has begun to come
    input wire [1:0] set_number,  // for each byte of `next_number`: take that of `new_number`
    input wire [15:0] new_number,  // from a write to ORDER
    output reg [15:0] next_number,  // that the next header must have
    output reg [15:0] frames_left,  // of s, that the serving channel has yet to begin
    output wire [BANK_BITS-1:0] serving_bank,  // that channel's
    input wire frame_begins  // the first beat of a frame of s is taken
);
  localparam integer LAST_ROW = ROWS - 1, LAST_COL = COLS - 1;

  reg [HEADER_BEATS-1:0] header_left;  // a one for each beat of the header that is still to come
  reg dropping;  // the rest of a bad frame
  reg counts;  // there was no restart since the frame began
  reg waiting;  // the last whole H does not serve yet, so no other may come
  reg [BANK_BITS-1:0] newest_bank;

  wire beat = tvalid && tready, kept = beat && !dropping;
  wire [HEADER_BEATS:0] to_come = {1'b0, header_left};
  wire first = to_come[HEADER_BEATS-1], in_header = to_come[0];
  wire row_ends = col == LAST_COL[$clog2(COLS)-1:0];
  wire should_end = row_ends && row == LAST_ROW[$clog2(ROWS+1)-1:0];
  wire [HEADER_BEATS*32+31:0] words = {tdata, header};
  wire [31:0] unused_oldest = words[31:0];
  assign storing = kept && !in_header;
  assign whole = kept && tlast && should_end;
  assign bad_frame = kept && (tlast != should_end || first && tdata[15:0] != next_number);
  assign next_bank = newest_bank + 1'b1;
  assign serving_bank = waiting ? newest_bank - 1'b1 : newest_bank;

  always @(posedge clk) begin
    if (beat && in_header) header <= words[32+:HEADER_BEATS*32];
    if (beat) header_left <= to_come[HEADER_BEATS:1];
    if (storing) col <= row_ends ? {$clog2(COLS) {1'b0}} : col + 1'b1;
    if (storing && row_ends) row <= row + 1'b1;
    if (bad_frame) dropping <= 1'b1;
    if (rst || beat && tlast) {dropping, row, col} <= 0;
    if (rst || beat && tlast) header_left <= {HEADER_BEATS{1'b1}};

    tready <= !(whole || waiting || next_bank_in_use);
    if (beat && first) counts <= 1'b1;
    if (whole) newest_bank <= next_bank;
    if (whole && counts) {waiting, next_number} <= {1'b1, next_number + 1'b1};
    if (waiting && frames_left == 16'd0) {waiting, frames_left} <= {1'b0, header[31:16]};
    if (frame_begins) frames_left <= frames_left - 1'b1;
    if (set_number[0]) next_number[7:0] <= new_number[7:0];
    if (set_number[1]) next_number[15:8] <= new_number[15:8];
    if (restart) counts <= 1'b0;
    if (restart || rst) {waiting, frames_left} <= 0;
    if (rst) {tready, newest_bank, next_number} <= 0;
  end
endmodule

`default_nettype wire
