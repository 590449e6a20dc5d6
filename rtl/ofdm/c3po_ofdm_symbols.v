// Takes frames of s, and keeps each OFDM symbol until its last pass has read it. A frame holds any
// number of them, and keeps the bank that was current at its first beat. If it ends inside one, zeros
// fill that up.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_ofdm_symbols #(
    parameter integer U = 2,  // users
    parameter integer SUBCARRIERS = 36,  // beats of an OFDM symbol
    parameter integer SLOTS = 2,  // OFDM symbols that it has room for
    parameter integer MOST_UNFINISHED = 4  // OFDM symbols here and in the ring together
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire rst,  // synchronous reset, active high

    input wire [U*32-1:0] tdata,  // one subcarrier's symbols, {im, re} for each user
    input wire tlast,  // the beat ends a frame
    input wire tvalid,  // a beat is on offer
    output wire tready,  // the beat is taken, if one is on offer

    input wire may_begin,  // a new frame may begin
    output wire frame_begins,  // the first beat of a frame of s is taken
    input wire channel_bank,  // the bank of the channel that serves now
    output wire bad_frame,  // this beat shows that its frame has a wrong length
    output wire empty,  // every OFDM symbol that has begun has been freed

    // The oldest whole OFDM symbol that has not been launched
    output wire waiting,  // there is one
    output wire bank,  // the bank of its channel
    output wire ends_frame,  // it is the last of its frame
    output reg [$clog2(SLOTS*SUBCARRIERS)-1:0] base,  // the address of its first subcarrier
    input wire launch,  // it enters the ring

    input wire [$clog2(SLOTS*SUBCARRIERS)-1:0] address,  // of the subcarrier that the ring wants
    output wire [U*32-1:0] s,  // that subcarrier's symbols, two cycles later
    input wire freed,  // the oldest slot has been read for the last time

    input wire finished,  // an OFDM symbol has its phases
    input wire finished_bank,  // the bank of its channel
    output wire [1:0] in_use  // for each bank: an OFDM symbol or an open frame needs it
);
  localparam integer DEPTH = SLOTS * SUBCARRIERS, BITS = $clog2(DEPTH);
  localparam integer LAST = SUBCARRIERS - 1, LAST_BASE = DEPTH - SUBCARRIERS;

  reg padding, in_frame, frame_bank;
  reg room;  // a cycle late, which does no harm, because an OFDM symbol has at least two beats
  wire [$clog2(SUBCARRIERS)-1:0] subcarrier;
  wire between_symbols = subcarrier == 0, at_the_last = subcarrier == LAST[$clog2(SUBCARRIERS)-1:0];
  assign tready = !padding && (room || !between_symbols) && (may_begin || in_frame);
  wire beat = tvalid && tready, storing = beat || padding, whole = storing && at_the_last;
  assign frame_begins = beat && !in_frame;
  assign bad_frame = beat && tlast && !at_the_last;

  wire full, none_waits;
  assign waiting = !none_waits;
  c3po_pointer #(
      .DEPTH(SUBCARRIERS)
  ) u_subcarrier (
      .clk(clk),
      .rst(rst),
      .advance(storing),
      .address(subcarrier)
  );
  c3po_tally #(
      .MOST(SLOTS)
  ) u_slots (
      .clk  (clk),
      .rst  (rst),
      .comes(beat && between_symbols),
      .goes (freed),
      .none (empty),
      .full (full)
  );
  c3po_queue #(
      .DEPTH(SLOTS),
      .BITS (2)
  ) u_waiting (
      .clk(clk),
      .rst(rst),
      .push(whole),
      .entry({frame_bank, padding || tlast}),
      .empty(none_waits),
      .oldest({bank, ends_frame}),
      .pop(launch)
  );

  reg write;
  reg [U*32-1:0] written;
  wire [BITS-1:0] write_address;
  c3po_pointer #(
      .DEPTH(DEPTH)
  ) u_write_address (
      .clk(clk),
      .rst(rst),
      .advance(write),
      .address(write_address)
  );
  c3po_deep_memory #(
      .DEPTH(DEPTH),
      .BITS (U * 32)
  ) u_memory (
      .clk(clk),
      .write(write),
      .write_address(write_address),
      .write_entry(written),
      .read_address(address),
      .entry(s)
  );

  always @(posedge clk) begin
    room <= !full;
    write <= storing;
    written <= padding ? {U * 32{1'b0}} : tdata;
    padding <= bad_frame || padding && !at_the_last;
    if (beat) in_frame <= !tlast;
    if (frame_begins) frame_bank <= channel_bank;
    if (launch) base <= base == LAST_BASE[BITS-1:0] ? {BITS{1'b0}} : base + SUBCARRIERS[BITS-1:0];
    if (rst) {write, padding, in_frame, base} <= 0;
  end

  genvar n;
  generate
    for (n = 0; n < 2; n = n + 1) begin : g_bank
      wire is_frame_bank = frame_bank == n[0];
      wire none, unused_full;
      c3po_tally #(
          .MOST(MOST_UNFINISHED)
      ) u_symbols (
          .clk  (clk),
          .rst  (rst),
          .comes(whole && is_frame_bank),
          .goes (finished && finished_bank == n[0]),
          .none (none),
          .full (unused_full)
      );
      assign in_use[n] = !none || is_frame_bank && (in_frame || padding);
    end
  endgenerate
endmodule

`default_nettype wire
