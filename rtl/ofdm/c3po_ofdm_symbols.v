// Keeps each OFDM symbol until its last pass has read it, and counts those that need each bank.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_ofdm_symbols #(
    parameter integer U = 2,  // users
    parameter integer SUBCARRIERS = 36,  // beats of an OFDM symbol
    parameter integer SLOTS = 2,  // OFDM symbols that it has room for
    parameter integer MOST_UNFINISHED = 4  // OFDM symbols here and in the ring together
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire rst,  // synchronous reset, active high

    // For one more OFDM symbol. It is a cycle late, which does no harm, as each has two beats or more.
    output reg room,
    input wire begins,  // with storing: it is the first subcarrier of an OFDM symbol
    input wire storing,  // `symbols` are those of the next subcarrier
    input wire [U*32-1:0] symbols,  // {im, re} for each user
    input wire whole,  // it is the last subcarrier
    input wire last_of_frame,  // with whole: the OFDM symbol ends its frame
    input wire frame_bank,  // with whole: the bank of its channel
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
    output wire [1:0] in_use  // for each bank: an OFDM symbol without its phases needs it
);
  localparam integer DEPTH = SLOTS * SUBCARRIERS, BITS = $clog2(DEPTH);
  localparam integer LAST_BASE = DEPTH - SUBCARRIERS;

  wire full, none_waits;
  assign waiting = !none_waits;
  c3po_occupancy #(
      .MOST(SLOTS)
  ) u_slots (
      .clk  (clk),
      .rst  (rst),
      .comes(begins),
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
      .entry({frame_bank, last_of_frame}),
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
    written <= symbols;
    if (launch) base <= base == LAST_BASE[BITS-1:0] ? {BITS{1'b0}} : base + SUBCARRIERS[BITS-1:0];
    if (rst) {write, base} <= 0;
  end

  genvar n;
  generate
    for (n = 0; n < 2; n = n + 1) begin : g_bank
      wire none, unused_full;
      c3po_occupancy #(
          .MOST(MOST_UNFINISHED)
      ) u_symbols (
          .clk  (clk),
          .rst  (rst),
          .comes(whole && frame_bank == n[0]),
          .goes (finished && finished_bank == n[0]),
          .none (none),
          .full (unused_full)
      );
      assign in_use[n] = !none;
    end
  endgenerate
endmodule

`default_nettype wire
