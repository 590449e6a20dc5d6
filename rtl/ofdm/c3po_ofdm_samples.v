// Keeps the engines' last phases, and sends each OFDM symbol in time order behind its cyclic prefix:
// a beat for each sample, with a byte for each antenna. An engine's antennas are read in turn, so a
// beat comes at most every STEPS cycles. An OFDM symbol is launched only when there is `room`, so
// back-pressure never has to stop the ring.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_ofdm_samples #(
    parameter integer B = 4,  // antennas
    parameter integer FFT = 64,  // the size of the FFT
    parameter integer ENGINES = 2,  // how many the core has
    parameter integer STRIDE = 1,  // antenna t STRIDE modulo B has turn t
    parameter integer SLOTS = 4  // OFDM symbols that it has room for
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire rst,  // synchronous reset, active high

    output wire room,  // a slot is free for the phases of one more OFDM symbol
    input wire launch,  // an OFDM symbol enters the ring, and takes a slot
    input wire ends_frame,  // with `launch`: its last beat has tlast
    output wire empty,  // every OFDM symbol that was launched has left

    input wire [ENGINES*3-1:0] phases,  // as c3po_ofdm_engine gives them
    input wire [ENGINES-1:0] is_final,  // for each engine: its phase is to be stored
    input wire finished,  // all engines have given those of one more OFDM symbol

    input wire [$clog2(FFT)-1:0] prefix,  // the length of the next cyclic prefix
    output wire prefix_taken,  // that length has been used

    output wire [B*8-1:0] tdata,  // one sample: a byte for each antenna
    output reg tlast,  // the beat ends a frame
    output reg tvalid,  // a beat is on offer
    input wire tready  // the beat is taken, if one is on offer
);
  localparam integer STEPS = B / ENGINES, BITS = $clog2(FFT), STEP_BITS = $clog2(STEPS);
  localparam integer BLOCKS = SLOTS * STEPS, BLOCK_BITS = $clog2(BLOCKS);  // of FFT phases each
  localparam integer LAST_STEP = STEPS - 1, LAST_BLOCK = BLOCKS - STEPS, LAST_SAMPLE = FFT - 1;
  localparam integer BEATS = 8;  // being read or waiting to leave; enough for one every two cycles

  // Reading. The samples of the prefix have negative numbers.
  reg [BITS:0] sample;
  reg [BLOCK_BITS-1:0] first_block;
  wire [STEP_BITS-1:0] step;
  wire none_finished, none_launched, no_slot, no_beat_free, oldest_ends_frame;
  wire unused_all_finished, unused_no_ends, unused_none_begun;
  wire begins = step == 0 && !none_finished && !no_beat_free,
      ends = step == LAST_STEP[STEP_BITS-1:0];
  wire symbol_ends = ends && sample == LAST_SAMPLE[BITS:0];
  assign prefix_taken = ends && sample == 0;
  c3po_pointer #(
      .DEPTH(STEPS)
  ) u_step (
      .clk(clk),
      .rst(rst),
      .advance(begins || step != 0),
      .address(step)
  );
  c3po_occupancy #(
      .MOST(SLOTS)
  ) u_finished (
      .clk  (clk),
      .rst  (rst),
      .comes(finished),
      .goes (symbol_ends),
      .none (none_finished),
      .full (unused_all_finished)
  );
  c3po_queue #(
      .DEPTH(SLOTS),
      .BITS (1)
  ) u_ends (
      .clk(clk),
      .rst(rst),
      .push(launch),
      .entry(ends_frame),
      .empty(unused_no_ends),
      .oldest(oldest_ends_frame),
      .pop(symbol_ends)
  );

  reg [BLOCK_BITS+BITS-1:0] address;
  integer n;
  always @(posedge clk) begin
    if (none_finished || symbol_ends) sample <= -{1'b0, prefix};
    else if (ends) sample <= sample + 1'b1;
    if (rst || symbol_ends && first_block == LAST_BLOCK[BLOCK_BITS-1:0]) first_block <= 0;
    else if (symbol_ends) first_block <= first_block + STEPS[BLOCK_BITS-1:0];
    address[BITS+:BLOCK_BITS] <= first_block + {{(BLOCK_BITS - STEP_BITS) {1'b0}}, step};
    for (n = 0; n < BITS; n = n + 1) address[n] <= sample[BITS-1-n];
  end

  wire [B*3-1:0] gathered;  // by turn, four cycles after a sample `ends`
  reg  [B*3-1:0] beat;
  genvar e, turn;
  generate
    for (e = 0; e < ENGINES; e = e + 1) begin : g_engine
      wire [BLOCK_BITS+BITS-1:0] write_address;
      wire [2:0] phase;
      reg [STEPS*3-1:0] latest;
      c3po_pointer #(
          .DEPTH(BLOCKS * FFT)
      ) u_write_address (
          .clk(clk),
          .rst(rst),
          .advance(is_final[e]),
          .address(write_address)
      );
      // The second half of the positions are the odd samples, which the engines have negated.
      c3po_deep_memory #(
          .DEPTH(BLOCKS * FFT),
          .BITS (3)
      ) u_memory (
          .clk(clk),
          .write(is_final[e]),
          .write_address(write_address),
          .write_entry(phases[3*e+:3] ^ {write_address[BITS-1], 2'b00}),
          .read_address(address),
          .entry(phase)
      );
      always @(posedge clk) latest <= {phase, latest[STEPS*3-1:3]};
      assign gathered[e*STEPS*3+:STEPS*3] = latest;
    end
    for (turn = 0; turn < B; turn = turn + 1) begin : g_turn
      assign tdata[turn*STRIDE%B*8+:8] = {5'b00000, beat[3*turn+:3]};
    end
  endgenerate

  // Sending
  reg [3:0] arriving;  // bit n is `ends`, n + 1 cycles later
  wire [1:0] marks;  // with `gathered`: {it ends an OFDM symbol, and also a frame}
  wire [B*3-1:0] next_beat;
  wire none_waits, next_ends_symbol, next_ends_frame;
  wire advance = !tvalid || tready, fetch = advance && !none_waits;
  c3po_delay_registers #(
      .BITS  (2),
      .CYCLES(4)
  ) u_marks (
      .clk(clk),
      .in ({symbol_ends, symbol_ends && oldest_ends_frame}),
      .out(marks)
  );
  c3po_queue #(
      .DEPTH(BEATS),
      .BITS (B * 3 + 2)
  ) u_beats (
      .clk(clk),
      .rst(rst),
      .push(arriving[3]),
      .entry({marks, gathered}),
      .empty(none_waits),
      .oldest({next_ends_symbol, next_ends_frame, next_beat}),
      .pop(fetch)
  );
  c3po_occupancy #(
      .MOST(BEATS)
  ) u_begun (
      .clk  (clk),
      .rst  (rst),
      .comes(begins),
      .goes (fetch),
      .none (unused_none_begun),
      .full (no_beat_free)
  );
  c3po_occupancy #(
      .MOST(SLOTS)
  ) u_launched (
      .clk  (clk),
      .rst  (rst),
      .comes(launch),
      .goes (fetch && next_ends_symbol),
      .none (none_launched),
      .full (no_slot)
  );
  assign {room, empty} = {!no_slot, none_launched && !tvalid};

  always @(posedge clk) begin
    arriving <= {arriving[2:0], ends};
    if (advance) {tvalid, tlast, beat} <= {!none_waits, next_ends_frame, next_beat};
    if (rst) {arriving, tvalid} <= 0;
  end
endmodule

`default_nettype wire
