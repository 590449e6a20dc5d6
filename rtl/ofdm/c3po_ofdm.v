// The OFDM precoder: H, W and each OFDM symbol's QAM symbols in, and every antenna's phase for every
// sample out, behind a cyclic prefix. docs/ofdm_core.md is its manual.
//
// Each of ENGINES engines owns B / ENGINES antennas, and decides for one in a step of FFT cycles. An
// OFDM symbol's residual R goes round a ring of stations once for each pass, and stays a round of
// B / ENGINES steps at each. So an OFDM symbol can begin every PASSES FFT B / ENGINES cycles.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_ofdm #(
    parameter integer B = 32,  // antennas: a multiple of U, up to 1024
    parameter integer U = 16,  // users: 2 to 32
    parameter integer FFT = 512,  // N, the size of the FFT: a power of two from 64 to 4096
    parameter integer SUBCARRIERS = 9 * FFT / 16,  // K, the bins that are used: 2 to FFT
    parameter integer ENGINES = B % 8 == 0 ? B / 8 : 1,  // E: a divisor of B, at most B / 2
    parameter integer PASSES = 2,  // P, the passes over all antennas: 1 to 4
    parameter integer HR_BITS = 8,  // bits of a part of H
    parameter integer HR_FRAC = 5,  // how many of those are after the point
    parameter integer HZ_BITS = 6,  // bits of a part of W; with HR_BITS at most 16
    parameter integer HZ_FRAC = 3,  // how many of those are after the point
    parameter integer R_BITS = -1,  // bits of a part of the residual R; -1 takes the usual number
    parameter integer R_FRAC = 5,  // how many of those are after the point
    parameter integer F_BITS = 6,  // bits of a part of f, which is R over its range
    parameter integer F_FRAC = 5,  // how many of those are after the point
    // Bits of a part of Z and of its transform
    parameter integer IFFT_BITS = 8 + ($clog2(U) + 1) / 2,
    parameter integer IFFT_FRAC = 6,  // how many of those are after the point
    parameter integer FFT_BITS = 11,  // bits of a part of the change of x and of its transform
    parameter integer FFT_FRAC = 7,  // how many of those are after the point
    parameter integer D_BITS = 8,  // bits of a part of D, the change of x on a subcarrier
    parameter integer D_FRAC = 4,  // how many of those are after the point
    parameter integer TWIDDLE_BITS = 7,  // bits of a part of a twiddle factor
    parameter integer TWIDDLE_FRAC = 6  // how many of those are after the point
) (
    input wire aclk,    // the clock of all ports; they act at its rising edge
    input wire aresetn, // synchronous reset, active low; one cycle is enough

    // Channels, on AXI4-Stream, behind a header of 2 + PASSES beats, subcarrier by subcarrier and antenna
    // by antenna. Each part has 16 bits, with that of H in the lowest and that of W in the highest.
    input wire [U*32-1:0] s_axis_h_tdata,  // for each user {im, re}; a part holds H and W
    input wire s_axis_h_tlast,  // the last beat of a channel
    input wire s_axis_h_tvalid,  // a beat of a channel is on offer
    output wire s_axis_h_tready,  // the core takes it

    // OFDM symbols, on AXI4-Stream, subcarrier by subcarrier
    input wire [U*32-1:0] s_axis_s_tdata,  // for each user a symbol {im, re}, 16/12 a part
    input wire s_axis_s_tlast,  // the last beat of a frame of symbols
    input wire s_axis_s_tvalid,  // a beat of symbols is on offer
    output wire s_axis_s_tready,  // the core takes it

    // Phases, on AXI4-Stream, sample by sample
    output wire [B*8-1:0] m_axis_phases_tdata,  // one sample: a byte for each antenna, 0 to 7
    output wire m_axis_phases_tlast,  // the last beat of the answer to a frame of symbols
    output wire m_axis_phases_tvalid,  // a beat of phases is on offer
    input wire m_axis_phases_tready,  // your logic takes it

    // The registers, on AXI4-Lite
    input wire [6:0] s_axil_awaddr,  // byte address of a write
    input wire s_axil_awvalid,  // that address is on offer
    output wire s_axil_awready,  // it is taken, together with the data
    input wire [31:0] s_axil_wdata,  // the word to write
    input wire [3:0] s_axil_wstrb,  // a bit for each of its bytes that counts
    input wire s_axil_wvalid,  // that word is on offer
    output wire s_axil_wready,  // it is taken, together with the address
    output wire [1:0] s_axil_bresp,  // 0 for OKAY, or 2 for SLVERR if the write was refused
    output wire s_axil_bvalid,  // that answer is on offer
    input wire s_axil_bready,  // it is taken
    input wire [6:0] s_axil_araddr,  // byte address of a read
    input wire s_axil_arvalid,  // that address is on offer
    output wire s_axil_arready,  // it is taken
    output wire [31:0] s_axil_rdata,  // the word that was read
    output wire [1:0] s_axil_rresp,  // always 0, for OKAY
    output wire s_axil_rvalid,  // that word is on offer
    input wire s_axil_rready  // it is taken
);
  // With a refused size a tool might stop at a zero width before it gets to the refusal.
  localparam integer SAFE_U = U < 2 ? 2 : U;
  localparam integer SAFE_B = B < SAFE_U ? SAFE_U : B;
  localparam FFT_IS_GOOD = FFT >= 64 && FFT <= 4096 && (FFT & FFT - 1) == 0;
  localparam integer N = FFT_IS_GOOD ? FFT : 64;
  localparam integer K = SUBCARRIERS >= 2 && SUBCARRIERS <= N ? SUBCARRIERS : 2;
  localparam integer SOME_ENGINES = ENGINES >= 1 && 2 * ENGINES <= SAFE_B ? ENGINES : 1;
  localparam integer E = SAFE_B % SOME_ENGINES == 0 ? SOME_ENGINES : 1;
  localparam integer P = PASSES >= 1 && PASSES <= 4 ? PASSES : 1;

  // f is R over a power of two, its range. In the first pass that is about the gain times s, which is
  // B sqrt(N / (K U)). Quotient and remainder are kept apart, so that no product passes 31 bits.
  localparam integer WHOLE = SAFE_B * SAFE_B / SAFE_U;
  localparam integer BY_SIZE = ($clog2(WHOLE / K * N + (WHOLE % K * N + K - 1) / K) + 1) / 2;
  localparam integer FIRST_RANGE = BY_SIZE < 2 ? 2 : BY_SIZE;
  localparam integer LATER_RANGE = FIRST_RANGE > 5 ? FIRST_RANGE - 2 : FIRST_RANGE > 2 ? 3 : 2;
  localparam integer BITS = R_BITS == -1 ? FIRST_RANGE + 8 : R_BITS;  // of R

  wire clk = aclk;
  wire rst = !aresetn;

  c3po_limits #(
      .B(B),
      .U(U),
      .COUNT(8),
      .FORMATS({
        {$unsigned(HR_BITS), $unsigned(HR_FRAC)},
        {$unsigned(HZ_BITS), $unsigned(HZ_FRAC)},
        {$unsigned(BITS), $unsigned(R_FRAC)},
        {$unsigned(F_BITS), $unsigned(F_FRAC)},
        {$unsigned(IFFT_BITS), $unsigned(IFFT_FRAC)},
        {$unsigned(FFT_BITS), $unsigned(FFT_FRAC)},
        {$unsigned(D_BITS), $unsigned(D_FRAC)},
        {$unsigned(TWIDDLE_BITS), $unsigned(TWIDDLE_FRAC)}
      })
  ) u_limits ();

  // The low bits that each value loses
  localparam integer F_DROP = R_FRAC + LATER_RANGE - F_FRAC, Z_DROP = HZ_FRAC + F_FRAC - IFFT_FRAC;
  localparam integer D_DROP = FFT_FRAC - D_FRAC, TERM_DROP = HR_FRAC + D_FRAC - R_FRAC;
  localparam integer GAIN_DROP = 7 + 12 - R_FRAC;  // the gain has 7 fraction bits and s has 12

  localparam TOO_LONG = HR_BITS + HZ_BITS > 16 || HZ_BITS > 10 || F_BITS > 10 || IFFT_BITS > 16 ||
      FFT_BITS > 16 || D_BITS > 16 || TWIDDLE_BITS > 12;
  localparam NO_SIGN = HR_FRAC >= HR_BITS || HZ_FRAC >= HZ_BITS || R_FRAC >= BITS ||
      F_FRAC >= F_BITS || IFFT_FRAC >= IFFT_BITS || FFT_FRAC + 2 >= FFT_BITS || D_FRAC >= D_BITS ||
      TWIDDLE_FRAC >= TWIDDLE_BITS;
  localparam NO_DROP = Z_DROP < 1 || D_DROP < 1 || TERM_DROP < 1;
  localparam TOO_FINE = R_FRAC > 16 || F_FRAC > R_FRAC + 2 || NO_DROP;
  localparam BAD_TWIDDLE = TWIDDLE_FRAC < 4 || TWIDDLE_FRAC > 10 || TWIDDLE_FRAC > IFFT_BITS ||
      TWIDDLE_FRAC > FFT_BITS;
  localparam TOO_COARSE = TERM_DROP > HR_BITS;

  // The order of the antennas is 0, STRIDE, 2 STRIDE, ... modulo B. Those that do not see each other's
  // updates must be far apart on a panel. STRIDE has no factor in common with B, and is near 0.38 B.
  function is_coprime(input integer a, input integer b);
    integer factor;
    begin
      is_coprime = 1;
      for (factor = 2; factor <= a; factor = factor + 1)
      if (a % factor == 0 && b % factor == 0) is_coprime = 0;
    end
  endfunction
  function integer stride_for(input integer antennas);
    integer m;
    begin
      stride_for = 1;
      // A larger m is nearer while the mean of the two is below 0.38 B.
      for (m = 2; 25 * (m + stride_for) < 19 * antennas; m = m + 1)
      if (is_coprime(m, antennas)) stride_for = m;
    end
  endfunction
  localparam integer STRIDE = stride_for(SAFE_B);

  // Further stations take the last three antennas' terms, and keep the ring's length coprime to P.
  localparam integer STEPS = SAFE_B / E;
  function integer stations_from(input integer least);
    begin
      stations_from = least;
      while (!is_coprime(P, stations_from)) stations_from = stations_from + 1;
    end
  endfunction
  localparam integer STATIONS = P == 1 ? E : stations_from(E + (STEPS + 2) / STEPS);

  // In cycles from the start of a round, to its first position of R and its first phase
  localparam integer STAGES = $clog2(N), R_TIME = 10;
  localparam integer TURN_CYCLES = 2 * (STAGES / 3) + 3 * ((STAGES - 1) / 3);
  localparam integer TRANSFORM_CYCLES = N - 2 + 2 * STAGES + TURN_CYCLES;
  localparam integer PHASE_TIME = R_TIME + 14 + $clog2(SAFE_U) + TRANSFORM_CYCLES;

  // Room for OFDM symbols. One comes every P rounds. It keeps its symbols until its last pass has
  // begun, and a place for its phases from its launch until they have left.
  localparam integer TO_LAST_PASS = (P - 1) * STATIONS * STEPS, INTERVAL = P * STEPS;  // in steps
  localparam integer FEWEST_SLOTS = (TO_LAST_PASS + 2) / INTERVAL + 1;
  localparam integer SYMBOL_SLOTS = FEWEST_SLOTS < 2 ? 2 : FEWEST_SLOTS;
  localparam integer TO_LAST_PHASE = TO_LAST_PASS + SAFE_B + 2;
  localparam integer PHASE_SLOTS = TO_LAST_PHASE / INTERVAL + (P == 1 ? 3 : 2);
  localparam integer QUEUED_ROUNDS = STATIONS - STATIONS / P, BASE_BITS = $clog2(SYMBOL_SLOTS * K);

  localparam [4:0] LAYOUT = 7;  // its word address
  wire [31:0] layout = {HZ_FRAC[3:0], HZ_BITS[3:0], HR_BITS[3:0], STAGES[3:0], K[15:0]};

  reg saturated;
  wire no_symbols, no_phases;
  wire busy = !(no_symbols && no_phases);
  wire writing, accept, h_storing, h_bank, h_whole;
  wire symbol_room, s_storing, s_padding, s_whole, s_ends_frame, s_bank;
  wire [31:0] prefix_word;
  wire [(2+P)*32-1:0] header;
  wire [$clog2(K+1)-1:0] h_subcarrier;
  wire [$clog2(SAFE_B)-1:0] h_antenna;
  wire [$clog2(K)-1:0] s_subcarrier;
  wire [1:0] in_use;
  wire between_symbols = s_subcarrier == 0;
  c3po_shell #(
      .B(B),
      .U(U),
      .HEADER_BEATS(2 + P),
      .ROWS(K),
      .COLS(SAFE_B),
      .JOB_BEATS(K)
  ) u_shell (
      .clk(clk),
      .rst(rst),
      .awaddr(s_axil_awaddr),
      .awvalid(s_axil_awvalid),
      .awready(s_axil_awready),
      .wdata(s_axil_wdata),
      .wstrb(s_axil_wstrb),
      .wvalid(s_axil_wvalid),
      .wready(s_axil_wready),
      .bresp(s_axil_bresp),
      .bvalid(s_axil_bvalid),
      .bready(s_axil_bready),
      .araddr(s_axil_araddr),
      .arvalid(s_axil_arvalid),
      .arready(s_axil_arready),
      .rdata(s_axil_rdata),
      .rresp(s_axil_rresp),
      .rvalid(s_axil_rvalid),
      .rready(s_axil_rready),
      .writing(writing),
      .accept(accept),
      .word(s_axil_araddr[6:2] == LAYOUT ? layout : prefix_word),
      .constants({8'd3, LATER_RANGE[7:0], HR_FRAC[7:0], PASSES[7:0]}),
      .busy(busy),
      .overflow(saturated),
      .small_s(1'b0),
      .h_tdata(s_axis_h_tdata[31:0]),
      .h_tlast(s_axis_h_tlast),
      .h_tvalid(s_axis_h_tvalid),
      .h_tready(s_axis_h_tready),
      .header(header),
      .h_storing(h_storing),
      .h_row(h_subcarrier),
      .h_col(h_antenna),
      .h_bank(h_bank),
      .h_whole(h_whole),
      .in_use(in_use),
      .s_tlast(s_axis_s_tlast),
      .s_tvalid(s_axis_s_tvalid),
      .s_tready(s_axis_s_tready),
      .s_can_store(symbol_room || !between_symbols),
      .s_storing(s_storing),
      .s_padding(s_padding),
      .s_position(s_subcarrier),
      .s_whole(s_whole),
      .s_ends_frame(s_ends_frame),
      .s_bank(s_bank)
  );

  wire [P*28-1:0] settings;
  c3po_pass_settings #(
      .PASSES(P)
  ) u_settings (
      .clk(clk),
      .header(header),
      .settings(settings)
  );

  wire [STAGES-1:0] prefix;
  wire prefix_taken;
  c3po_prefix #(
      .FFT(N)
  ) u_prefix (
      .clk(clk),
      .rst(rst),
      .writing(writing),
      .written(s_axil_awaddr[6:2]),
      .wdata(s_axil_wdata),
      .wstrb(s_axil_wstrb),
      .accept(accept),
      .read(s_axil_araddr[6:2]),
      .word(prefix_word),
      .busy(busy),
      .advance(prefix_taken),
      .length(prefix)
  );

  localparam integer INDEX_BITS = $clog2(STEPS * K) + 1;
  wire [E-1:0] write;
  wire [INDEX_BITS-1:0] write_address;
  wire [SAFE_U*2*HR_BITS-1:0] write_h;
  wire [SAFE_U*2*HZ_BITS-1:0] write_w;
  reg channel_ended;  // and h_bank has moved on
  always @(posedge clk) channel_ended <= h_whole;
  c3po_ofdm_channels #(
      .B(SAFE_B),
      .U(SAFE_U),
      .SUBCARRIERS(K),
      .ENGINES(E),
      .STRIDE(STRIDE),
      .HR_BITS(HR_BITS),
      .HZ_BITS(HZ_BITS)
  ) u_channels (
      .clk(clk),
      .tdata(s_axis_h_tdata),
      .storing(h_storing),
      .subcarrier(h_subcarrier),
      .antenna(h_antenna),
      .bank(h_bank),
      .write(write),
      .write_address(write_address),
      .write_h(write_h),
      .write_w(write_w)
  );

  wire waiting, room, launch, next_bank, ends_frame, freed, finished, finished_bank;
  wire [BASE_BITS-1:0] next_base, base, symbol_address;
  wire [SAFE_U*32-1:0] s;
  c3po_ofdm_symbols #(
      .U(SAFE_U),
      .SUBCARRIERS(K),
      .SLOTS(SYMBOL_SLOTS),
      .MOST_UNFINISHED(SYMBOL_SLOTS + PHASE_SLOTS)
  ) u_symbols (
      .clk(clk),
      .rst(rst),
      .room(symbol_room),
      .begins(s_storing && between_symbols),
      .storing(s_storing),
      .symbols(s_padding ? {SAFE_U * 32{1'b0}} : s_axis_s_tdata),
      .whole(s_whole),
      .last_of_frame(s_ends_frame),
      .frame_bank(s_bank),
      .empty(no_symbols),
      .waiting(waiting),
      .bank(next_bank),
      .ends_frame(ends_frame),
      .base(next_base),
      .launch(launch),
      .address(symbol_address),
      .s(s),
      .freed(freed),
      .finished(finished),
      .finished_bank(finished_bank),
      .in_use(in_use)
  );

  wire restart, last_look;
  wire [ 1:0] pass;
  wire [17:0] keep;
  wire [E-1:0] valid, first_pass, last_pass, bank;
  wire [E*18-1:0] keeps;
  c3po_ring #(
      .FFT(N),
      .SUBCARRIERS(K),
      .STEPS(STEPS),
      .ENGINES(E),
      .STATIONS(STATIONS),
      .PASSES(P),
      .MOST_SYMBOLS(PHASE_SLOTS),
      .BASE_BITS(BASE_BITS),
      .R_TIME(R_TIME),
      .PHASE_TIME(PHASE_TIME)
  ) u_ring (
      .clk(clk),
      .rst(rst),
      .waiting(waiting && room),
      .next_bank(next_bank),
      .next_base(next_base),
      .launch(launch),
      .restart(restart),
      .pass(pass),
      .base(base),
      .keep(keep),
      .freed(freed),
      .valid(valid),
      .first_pass(first_pass),
      .last_pass(last_pass),
      .bank(bank),
      .keeps(keeps),
      .last_look(last_look),
      .finished(finished),
      .finished_bank(finished_bank)
  );

  wire [E*3-1:0] phases;
  wire [  E-1:0] is_final;
  c3po_ofdm_samples #(
      .B(SAFE_B),
      .FFT(N),
      .ENGINES(E),
      .STRIDE(STRIDE),
      .SLOTS(PHASE_SLOTS)
  ) u_samples (
      .clk(clk),
      .rst(rst),
      .room(room),
      .launch(launch),
      .ends_frame(ends_frame),
      .empty(no_phases),
      .phases(phases),
      .is_final(is_final),
      .finished(finished),
      .prefix(prefix),
      .prefix_taken(prefix_taken),
      .tdata(m_axis_phases_tdata),
      .tlast(m_axis_phases_tlast),
      .tvalid(m_axis_phases_tvalid),
      .tready(m_axis_phases_tready)
  );

  localparam integer LINE = SAFE_U * (2 * BITS + 4) + 1,
      LOAD = E + INDEX_BITS + SAFE_U * 2 * (HR_BITS + HZ_BITS);
  localparam integer TERM_BITS = D_BITS + HR_BITS - TERM_DROP, GAIN_BITS = 34 - GAIN_DROP;

  genvar n;
  generate
    if (!FFT_IS_GOOD) begin : g_fft
      c3po_error_FFT_must_be_a_power_of_two_from_64_to_4096 refuse ();
    end else if (K != SUBCARRIERS) begin : g_subcarriers
      c3po_error_SUBCARRIERS_must_be_from_2_to_FFT refuse ();
    end
    if (E != ENGINES) begin : g_engines
      c3po_error_ENGINES_must_divide_B_and_be_at_most_half_of_it refuse ();
    end
    if (P != PASSES) begin : g_passes
      c3po_error_PASSES_must_be_from_1_to_4 refuse ();
    end

    if (TOO_LONG) begin : g_lengths
      c3po_error_HR_and_HZ_share_16_BITS_and_HZ_and_F_take_at_most_10_TWIDDLE_12_and_IFFT_FFT_and_D_16
          refuse ();
    end else if (NO_SIGN) begin : g_signs
      c3po_error_each_FRAC_must_be_less_than_its_BITS_and_FFT_FRAC_by_3 refuse ();
    end else if (TOO_FINE) begin : g_fractions
      c3po_error_R_F_IFFT_and_D_must_be_coarser_than_their_sources refuse ();
    end else if (BAD_TWIDDLE) begin : g_twiddle
      c3po_error_TWIDDLE_FRAC_must_be_from_4_to_10_and_at_most_IFFT_BITS_and_FFT_BITS refuse ();
    end else if (TOO_COARSE) begin : g_r
      c3po_error_R_FRAC_must_be_at_least_HR_FRAC_plus_D_FRAC_minus_HR_BITS refuse ();
    end else begin : g_ring
      // Entry n of each belongs to station n, or is what it takes.
      wire [LINE-1:0] lines_in[0:STATIONS], lines[0:STATIONS-1];
      wire [SAFE_U*2*TERM_BITS:0] terms[0:E-1];
      wire unused_terms = ^terms[E-1];  // with one pass, no antenna may be left to see them
      wire [LOAD-1:0] loads[0:E];
      wire [SAFE_U*2*GAIN_BITS-1:0] gain_terms;
      assign loads[0] = {write, write_address, write_h, write_w};
      always @(posedge clk) saturated <= !rst && last_look && lines[E-1][LINE-1];

      c3po_pass_start #(
          .U(SAFE_U),
          .FFT(N),
          .SUBCARRIERS(K),
          .STEPS(STEPS),
          .PASSES(P),
          .ADDRESS_BITS(BASE_BITS),
          .R_BITS(BITS),
          .DROP(GAIN_DROP)
      ) u_pass_start (
          .clk(clk),
          .restart(restart),
          .store(channel_ended),
          .store_bank(!h_bank),
          .settings(settings),
          .pass(pass),
          .bank(bank[0]),
          .base(base),
          .keep(keep),
          .address(symbol_address),
          .s(s),
          .line_in(lines_in[STATIONS]),
          .line(lines_in[0]),
          .terms(gain_terms)
      );

      for (n = 0; n < STATIONS; n = n + 1) begin : g_station
        // The term in each step is from the turn three before. In a round's first steps that belongs to
        // LATE_ENGINE - 1, and in the others to LATE_ENGINE. The first station has the gain's instead.
        localparam integer LATE_ENGINE = n - 3 / STEPS,
            EARLY_STEPS = n == 0 && STEPS == 3 ? 1 : 3 % STEPS;
        localparam integer WIDTH = n == 0 && GAIN_BITS > TERM_BITS ? GAIN_BITS : TERM_BITS;
        wire [SAFE_U*2*TERM_BITS:0] from_engines[0:1];
        wire [SAFE_U*2*WIDTH-1:0] early_terms, late_terms;
        if (LATE_ENGINE >= 1 && LATE_ENGINE <= E) begin : g_early
          assign from_engines[0] = terms[LATE_ENGINE-1];
        end else begin : g_no_early
          assign from_engines[0] = 0;
        end
        if (LATE_ENGINE >= 0 && LATE_ENGINE < E) begin : g_late
          assign from_engines[1] = terms[LATE_ENGINE];
        end else begin : g_no_late
          assign from_engines[1] = 0;
        end
        if (n == 0) begin : g_first
          c3po_floor_saturate #(
              .COUNT(SAFE_U),
              .IN_BITS(GAIN_BITS),
              .OUT_BITS(WIDTH)
          ) u_early (
              .in (gain_terms),
              .out(early_terms)
          );
        end else begin : g_further
          assign early_terms = from_engines[0][0+:SAFE_U*2*TERM_BITS];
        end
        c3po_floor_saturate #(
            .COUNT(SAFE_U),
            .IN_BITS(TERM_BITS),
            .OUT_BITS(WIDTH)
        ) u_late (
            .in (from_engines[1][0+:SAFE_U*2*TERM_BITS]),
            .out(late_terms)
        );
        c3po_residual #(
            .U(SAFE_U),
            .FFT(N),
            .STEPS(STEPS),
            .EARLY_STEPS(EARLY_STEPS),
            .R_BITS(BITS),
            .TERM_BITS(WIDTH),
            .DELAY(R_TIME)
        ) u_residual (
            .clk(clk),
            .restart(restart),
            .line_in(lines_in[n]),
            .early_terms({from_engines[0][SAFE_U*2*TERM_BITS], early_terms}),
            .late_terms({from_engines[1][SAFE_U*2*TERM_BITS], late_terms}),
            .line(lines[n]),
            .line_out(lines_in[n+1])
        );
      end

      for (n = 0; n < E; n = n + 1) begin : g_engine
        // A beat of a channel moves on an engine each cycle.
        wire [E-1:0] writes;
        wire [INDEX_BITS-1:0] address;
        wire [SAFE_U*2*HR_BITS-1:0] h;
        wire [SAFE_U*2*HZ_BITS-1:0] w;
        wire unused_writes = ^writes;
        c3po_delay_registers #(
            .BITS(LOAD)
        ) u_load (
            .clk(clk),
            .in (loads[n]),
            .out(loads[n+1])
        );
        assign {writes, address, h, w} = loads[n+1];
        c3po_ofdm_engine #(
            .U(SAFE_U),
            .FFT(N),
            .SUBCARRIERS(K),
            .STEPS(STEPS),
            .QUEUED_ROUNDS(QUEUED_ROUNDS),
            .HR_BITS(HR_BITS),
            .HZ_BITS(HZ_BITS),
            .R_BITS(BITS),
            .F_BITS(F_BITS),
            .IFFT_BITS(IFFT_BITS),
            .IFFT_FRAC(IFFT_FRAC),
            .FFT_BITS(FFT_BITS),
            .FFT_FRAC(FFT_FRAC),
            .D_BITS(D_BITS),
            .TWIDDLE_BITS(TWIDDLE_BITS),
            .TWIDDLE_FRAC(TWIDDLE_FRAC),
            .F_DROP(F_DROP),
            .FIRST_DROP(FIRST_RANGE - LATER_RANGE),
            .Z_DROP(Z_DROP),
            .D_DROP(D_DROP),
            .TERM_DROP(TERM_DROP),
            .R_TIME(R_TIME),
            .TRANSFORM_CYCLES(TRANSFORM_CYCLES)
        ) u_engine (
            .clk(clk),
            .rst(rst),
            .restart(restart),
            .valid(valid[n]),
            .first_pass(first_pass[n]),
            .last_pass(last_pass[n]),
            .bank(bank[n]),
            .keep(keeps[18*n+:18]),
            .write(writes[n]),
            .write_address(address),
            .write_h(h),
            .write_w(w),
            .r(lines[n][0+:SAFE_U*2*BITS]),
            .allowed(lines[n][SAFE_U*2*BITS+:4*SAFE_U]),
            .terms(terms[n]),
            .phase(phases[3*n+:3]),
            .is_final(is_final[n])
        );
      end
    end
  endgenerate
endmodule

`default_nettype wire
