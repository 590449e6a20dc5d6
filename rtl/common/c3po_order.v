// The ordered mode of a streaming core, and its registers ORDER and SERVING. Each frame of H then
// begins with a header, whose first word has the channel's number and how many frames of s it
// serves. A frame of s may begin only while a channel has frames left, and a whole H waits in its
// bank until the channel before has none. A frame of H with another number than the next is
// dropped, so after a lost one the symbols wait until it is sent again.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_order #(
    parameter integer HEADER_BEATS = 1,  // the first, and one for each word of settings
    parameter integer BANK_BITS = 1  // there are 2^BANK_BITS banks for channels
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire rst,  // synchronous reset, active high

    // As c3po_lite has them
    input wire writing,  // c3po_lite takes a write in this cycle
    input wire [4:0] written,  // the word address of that write
    input wire [31:0] wdata,  // the word that is written
    input wire [3:0] wstrb,  // a bit for each of its bytes that counts
    output wire accept,  // the write is to one of these registers, and is allowed
    input wire [4:0] read,  // the word address that is being read
    output wire [31:0] word,  // the register at that address, or 0 if it is not here
    output reg ordered,  // the mode is on

    // The stream of H, on its way to c3po_channel_in
    input wire beat,  // a beat of H is taken
    input wire [31:0] beat_word,  // its lowest 32 bits
    input wire last,  // it has tlast
    output wire in_header,  // a beat in this cycle is part of a header
    output wire in_matrix,  // it is for c3po_channel_in
    output wire bad_header,  // a wrong number, or the frame ends here
    output reg with_header,  // the frame that began last has one
    input wire whole,  // the last beat of a frame of the right length
    input wire [BANK_BITS-1:0] newest_bank,  // of the last whole H
    output reg waiting,  // that H does not serve yet, so no other may come

    // The stream of s
    output wire may_begin,  // a new frame of s may begin
    input wire frame_begins,  // the first beat of a frame of s is taken
    output wire [BANK_BITS-1:0] bank  // the bank of the channel for that frame
);
  localparam [4:0] ORDER = 5, SERVING = 6;
  localparam [7:0] NEWEST_VERSION = 2;

  reg [15:0] next_number, frames_left, announced_frames;
  assign accept = writing && written == ORDER;
  assign word = read == ORDER ?
      {NEWEST_VERSION, next_number, 7'd0, ordered} : {16'd0, read == SERVING ? frames_left : 16'd0};

  reg in_frame, dropping;
  reg counts;  // the frame has a header, and ORDER has not been written since it began
  reg [HEADER_BEATS-1:0] header_left;  // a one for each beat of the header that is still to come
  wire [HEADER_BEATS:0] header = {1'b0, in_frame ? header_left : {HEADER_BEATS{ordered}}};
  wire first = beat && !in_frame;
  wire unused_bits = ^{wdata[31:24], wdata[7:1], wstrb[3]};

  assign in_header  = header[0] && !dropping;
  assign in_matrix  = !header[0] && !dropping;
  assign bad_header = beat && in_header && (last || !in_frame && beat_word[15:0] != next_number);

  wire exhausted = frames_left == 16'd0;
  assign may_begin = !ordered || !exhausted;
  assign bank = waiting ? newest_bank - 1'b1 : newest_bank;

  always @(posedge clk) begin
    if (beat) {in_frame, header_left} <= {!last, header[HEADER_BEATS:1]};
    if (beat) dropping <= (dropping || bad_header) && !last;
    if (first) {with_header, counts, announced_frames} <= {ordered, ordered, beat_word[31:16]};

    if (whole && counts) {waiting, next_number} <= {1'b1, next_number + 1'b1};
    if (waiting && exhausted) {waiting, frames_left} <= {1'b0, announced_frames};
    if (frame_begins && ordered) frames_left <= frames_left - 1'b1;

    if (accept && wstrb[0]) ordered <= wdata[0];
    if (accept && wstrb[1]) next_number[7:0] <= wdata[15:8];
    if (accept && wstrb[2]) next_number[15:8] <= wdata[23:16];
    if (accept || rst) {counts, waiting, frames_left} <= 0;
    if (rst) {ordered, next_number, in_frame, dropping} <= 0;
  end
endmodule

`default_nettype wire
