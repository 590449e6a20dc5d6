// Cuts the stream of s into vectors. A frame is one vector, and is dropped if its length is wrong.
// A frame that begins with `long_frames` holds any number, and keeps the bank that was current at
// its first beat. If that one ends inside a vector, zeros fill it up.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_symbol_frames #(
    parameter integer U = 16  // users
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire rst,  // synchronous reset, active high

    input wire [31:0] tdata,  // one symbol {im, re}
    input wire tlast,  // the beat ends a frame
    input wire tvalid,  // a beat is on offer
    output wire tready,  // the beat is taken, if one is on offer

    input wire open,  // a symbol can be stored
    input wire long_frames,  // a frame that begins now holds any number of vectors
    input wire may_begin,  // a new frame may begin
    output wire frame_begins,  // the first beat of a frame of s is taken
    input wire channel_bank,  // the bank of the channel that serves now
    output wire [1:0] in_use,  // the bank that an unfinished long frame needs
    output wire bad_frame,  // this beat shows that its frame has a wrong length

    output wire keep,  // `symbol` is that of user `col`
    output wire [31:0] symbol,  // from the stream, or 0 to fill up a vector
    output wire [$clog2(U)-1:0] col,  // the user
    output wire accepted,  // with keep: it is the last symbol of a vector
    output wire bank,  // with accepted: the bank of that vector's channel

    input wire finish,  // a vector has its phases; at most every U + 1 cycles
    output reg ends_frame  // the vector that finished last ends its frame
);
  localparam integer LAST = U - 1;

  reg in_frame, padding, was_long, first_bank;
  wire unfinished = in_frame || padding;
  wire is_long = unfinished ? was_long : long_frames;
  wire last_user = col == LAST[$clog2(U)-1:0];
  wire beat = tvalid && tready;
  wire cut_short = beat && is_long && tlast && !last_user;
  wire wrong_length, unused_row;

  assign tready = open && !padding && (may_begin || in_frame);
  assign frame_begins = beat && !in_frame;
  assign symbol = padding ? 32'd0 : tdata;
  assign bank = was_long ? first_bank : channel_bank;
  assign in_use = {unfinished && was_long && first_bank, unfinished && was_long && !first_bank};
  assign bad_frame = wrong_length || cut_short;

  c3po_frame #(
      .ROWS(1),
      .COLS(U)
  ) u_frame (
      .clk (clk),
      .rst (rst),
      .beat(beat || open && padding),
      .last(is_long ? last_user : tlast),
      .keep(keep),
      .row (unused_row),
      .col (col),
      .good(accepted),
      .bad (wrong_length)
  );

  // Whether each vector on its way ends a frame. There are fewer than eight.
  reg [7:0] endings;
  reg [2:0] newest, oldest;

  always @(posedge clk) begin
    if (beat) in_frame <= !tlast;
    if (!unfinished) {was_long, first_bank} <= {long_frames, channel_bank};
    padding <= cut_short || padding && !accepted;

    if (accepted) endings[newest] <= padding || tlast;
    if (accepted) newest <= newest + 1'b1;
    if (finish) {ends_frame, oldest} <= {endings[oldest], oldest + 1'b1};
    if (rst) {in_frame, padding, newest, oldest} <= 0;
  end
endmodule

`default_nettype wire
