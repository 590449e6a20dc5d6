// Cuts the stream of s into jobs, which are vectors or OFDM symbols. A frame holds any number, and keeps
// the bank of the channel that served at its first beat. If it ends inside a job, zeros fill that up.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_symbol_frames #(
    parameter integer JOB_BEATS = 16,  // at least 2
    parameter integer BANK_BITS = 1    // there are 2^BANK_BITS banks for channels
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire rst,  // synchronous reset, active high

    input  wire tlast,   // the beat ends a frame
    input  wire tvalid,  // a beat is on offer
    output wire tready,  // the beat is taken, if one is on offer

    input wire may_begin,  // a channel has frames left
    input wire [BANK_BITS-1:0] serving_bank,  // that channel's
    output wire frame_begins,  // the first beat of a frame is taken
    output wire unfinished,  // a frame still needs `bank`
    output wire bad_frame,  // the beat ends its frame inside a job

    input wire can_store,  // there is a place for a beat
    output wire storing,  // a beat, or zeros, belong at `position`
    output reg padding,  // it is zeros
    output reg [$clog2(JOB_BEATS)-1:0] position,  // in the job, from 0
    output wire whole,  // the job ends here
    output wire ends_frame,  // with whole: so does its frame
    output reg [BANK_BITS-1:0] bank  // with whole: the bank of the job's channel
);
  localparam integer BITS = $clog2(JOB_BEATS), LAST = JOB_BEATS - 1;

  reg  in_frame;
  wire beat = tvalid && tready, at_the_last = position == LAST[BITS-1:0];
  assign tready = can_store && !padding && (in_frame || may_begin);
  assign frame_begins = beat && !in_frame;
  assign unfinished = in_frame || padding;
  assign bad_frame = beat && tlast && !at_the_last;
  assign storing = beat || padding && can_store;
  assign whole = storing && at_the_last;
  assign ends_frame = padding || tlast;

  always @(posedge clk) begin
    if (storing) position <= at_the_last ? {BITS{1'b0}} : position + 1'b1;
    if (beat) in_frame <= !tlast;
    if (frame_begins) bank <= serving_bank;
    padding <= bad_frame || padding && !whole;
    if (rst) {position, in_frame, padding} <= 0;
  end
endmodule

`default_nettype wire
