// Cuts the stream of s into vectors. A frame is one vector, and is dropped if its length is wrong.
// A frame that begins with `long_frames` holds any number, and keeps the bank that was current at
// its first beat. If that one ends inside a vector, zeros fill it up.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_symbol_frames #(
    parameter integer U = 16
) (
    input wire clk,
    input wire rst,

    input  wire [31:0] tdata,
    input  wire        tlast,
    input  wire        tvalid,
    output wire        tready,

    input  wire       open,          // a symbol can be stored
    input  wire       long_frames,
    input  wire       may_begin,     // a frame may
    output wire       frame_begins,
    input  wire       channel_bank,
    output wire [1:0] in_use,        // the bank that an unfinished long frame needs
    output wire       bad_frame,

    output wire                 keep,      // `symbol` is that of user `col`
    output wire [         31:0] symbol,
    output wire [$clog2(U)-1:0] col,
    output wire                 accepted,  // and it is the last of a vector
    output wire                 bank,      // of that vector

    input  wire finish,     // vectors do so in their order, at least U + 1 cycles apart
    output reg  ends_frame  // for the one that finished last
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
