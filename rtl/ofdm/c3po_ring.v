// Says which OFDM symbol each station holds. All move on together at the end of a round, and one that
// leaves the last station with passes to go comes back to the first.
//
// A new one is launched at once if the ring is empty, and time starts from 0 in the next cycle.
// Otherwise it can be launched after every PASSES-th round. STATIONS has no factor in common with
// PASSES, so none that comes back is in its way.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_ring #(
    parameter integer FFT = 64,  // cycles of a step
    parameter integer SUBCARRIERS = 36,  // the bins that are used
    parameter integer STEPS = 4,  // steps in a round
    parameter integer ENGINES = 2,  // the first stations have one each
    parameter integer STATIONS = 3,  // in the ring
    parameter integer PASSES = 2,  // over all antennas
    parameter integer MOST_SYMBOLS = 4,  // no fewer than can be in the ring at once
    parameter integer BASE_BITS = 7,  // of an address of the stored symbols
    parameter integer R_TIME = 10,  // cycles from the start of a round to its first position of R
    parameter integer PHASE_TIME = 110  // the same to its first phase; less than a round
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire rst,  // synchronous reset, active high

    input wire waiting,  // an OFDM symbol waits, and there is room for its phases
    input wire next_bank,  // the bank of its channel
    input wire [BASE_BITS-1:0] next_base,  // the address of its symbols
    output wire launch,  // it enters the ring
    output wire restart,  // the ring is empty

    // Of the first station
    output wire [1:0] pass,  // the one that its OFDM symbol is in
    output wire [BASE_BITS-1:0] base,  // the address of that OFDM symbol's symbols
    input wire [17:0] keep,  // for that pass and its bank, within a few cycles
    output reg freed,  // its last pass has read its symbols

    // For each engine
    output wire [ENGINES-1:0] valid,  // its station holds an OFDM symbol
    output wire [ENGINES-1:0] first_pass,  // that is in its first pass
    output wire [ENGINES-1:0] last_pass,  // it is in its last
    output wire [ENGINES-1:0] bank,  // the bank of its channel
    output wire [ENGINES*18-1:0] keeps,  // its keep

    output wire last_look,  // the last engine's station shows a subcarrier's R for the last time
    output reg finished,  // the last phases of an OFDM symbol have been chosen
    output reg finished_bank  // the bank of that OFDM symbol's channel
);
  localparam integer ROUND = STEPS * FFT, TIME_BITS = $clog2(ROUND), NEXT_TO_LAST = ROUND - 2;
  localparam integer LAST_PASS = PASSES - 1, BEFORE_PHASES = PHASE_TIME - 1;
  localparam integer FIRST_LOOK = ROUND - FFT / 2 - SUBCARRIERS / 2;
  localparam integer LAST_LOOK = FIRST_LOOK + SUBCARRIERS - 1;
  localparam integer JOB = 3 + BASE_BITS;  // {pass, bank, base}

  reg [TIME_BITS-1:0] now;
  reg [1:0] rounds;  // since a launch was possible
  reg round_ends, interval_ends;  // in this cycle; the second after every PASSES-th round
  wire unused_full;
  wire moves_on = restart || round_ends, may_launch = restart || interval_ends;
  wire ends_next = !restart && now == NEXT_TO_LAST[TIME_BITS-1:0];
  assign launch = may_launch && waiting;
  c3po_occupancy #(
      .MOST(MOST_SYMBOLS)
  ) u_symbols (
      .clk  (clk),
      .rst  (rst),
      .comes(launch),
      .goes (finished),
      .none (restart),
      .full (unused_full)
  );
  always @(posedge clk) begin
    now <= moves_on ? {TIME_BITS{1'b0}} : now + 1'b1;
    {round_ends, interval_ends} <= {ends_next, ends_next && rounds == LAST_PASS[1:0]};
    if (moves_on) rounds <= may_launch ? 2'd0 : rounds + 1'b1;
  end

  // Entry n of each is for station n.
  reg [STATIONS-1:0] held;
  reg [STATIONS*JOB-1:0] jobs;
  wire [JOB-1:0] returning = jobs[(STATIONS-1)*JOB+:JOB];
  wire [1:0] pass_done = returning[JOB-1-:2];
  wire returns = held[STATIONS-1] && pass_done != LAST_PASS[1:0];
  wire [STATIONS:0] next_held = {held, launch || returns};
  wire [(STATIONS+1)*JOB-1:0] next_jobs = {
    jobs, may_launch ? {2'd0, next_bank, next_base} : {pass_done + 1'b1, returning[JOB-3:0]}
  };
  wire unused_tops = ^{next_held[STATIONS], next_jobs[STATIONS*JOB+:JOB]};
  always @(posedge clk) begin
    if (moves_on) {held, jobs} <= {next_held[STATIONS-1:0], next_jobs[STATIONS*JOB-1:0]};
    if (rst) held <= {STATIONS{1'b0}};
  end
  assign {pass, base, valid, keeps[0+:18]} = {
    jobs[JOB-1-:2], jobs[0+:BASE_BITS], held[ENGINES-1:0], keep
  };

  genvar e;
  generate
    for (e = 0; e < ENGINES; e = e + 1) begin : g_engine
      wire [1:0] its_pass = jobs[(e+1)*JOB-1-:2];
      assign {first_pass[e], last_pass[e]} = {its_pass == 2'd0, its_pass == LAST_PASS[1:0]};
      assign bank[e] = jobs[e*JOB+BASE_BITS];
      if (e > 0) begin : g_keep
        reg [17:0] its_keep;
        always @(posedge clk) if (moves_on) its_keep <= keeps[(e-1)*18+:18];
        assign keeps[e*18+:18] = its_keep;
      end
    end
  endgenerate

  wire closing = valid[ENGINES-1] && last_pass[ENGINES-1];
  wire looks = {1'b0, now} >= FIRST_LOOK[TIME_BITS:0] &&
      (LAST_LOOK == ROUND - 1 || {1'b0, now} <= LAST_LOOK[TIME_BITS:0]);
  reg closed;  // in the round before
  reg [R_TIME-1:0] looked;  // bit n is n + 1 cycles old
  assign last_look = looked[R_TIME-1];
  always @(posedge clk) begin
    freed  <= valid[0] && last_pass[0] && now == FFT[TIME_BITS-1:0];
    looked <= {looked[R_TIME-2:0], closing && looks};
    if (moves_on) {closed, finished_bank} <= {closing, bank[ENGINES-1]};
    finished <= closed && now == BEFORE_PHASES[TIME_BITS-1:0];
    if (rst) {freed, looked, closed, finished} <= 0;
  end
endmodule

`default_nettype wire
