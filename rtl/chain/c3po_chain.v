// The chain precoder: H and s in, phases out, a vector every U cycles. It makes PASSES passes of
// coordinate descent in a feed-forward pipeline. A vector's last phase leaves
// PASSES (STAGES (U + 15) + B + 4) + 2U + 4 cycles after its last symbol came.
// The header before each H has its settings, and says which frames of s it serves.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_chain #(
    parameter integer B = 32,  // antennas: a multiple of U, up to 1024
    parameter integer U = 16,  // users: 2 to 32
    parameter integer PASSES = 2,  // over all antennas: 1 to 4
    parameter integer STAGES = B < 16 ? B : 16,  // in each pass: 1 to 64, and at most B
    parameter integer H_BITS = 11,  // bits of a part of H and W as they arrive
    parameter integer H_FRAC = 8,  // how many of those are after the point
    parameter integer HR_BITS = 8,  // bits of a part of h, for the update of r
    parameter integer HR_FRAC = 5,  // how many of those, and of r's, are after the point
    parameter integer HZ_BITS = 6,  // bits of a part of h or w, for z
    parameter integer HZ_FRAC = 3,  // how many of those are after the point
    parameter integer R_BITS = -1,  // bits of a part of the residual r; -1 takes the usual number
    parameter integer F_BITS = 6,  // bits of a part of f, which is r over its range
    parameter integer F_FRAC = 5,  // how many of those are after the point
    parameter integer STEERED = 0  // 1 if a steering matrix W follows H in each frame
) (
    input wire aclk,    // the clock of all ports; they act at its rising edge
    input wire aresetn, // synchronous reset, active low; one cycle is enough

    // Channels, on AXI4-Stream. A frame is a header of 2 + PASSES beats, and then H in U^2 beats,
    // user by user and antenna by antenna. With STEERED as many beats of W follow.
    input wire [(B/U)*32-1:0] s_axis_h_tdata,  // B/U entries of H, {im, re}, 16 bits a part
    input wire s_axis_h_tlast,  // the last beat of a channel
    input wire s_axis_h_tvalid,  // a beat of a channel is on offer
    output wire s_axis_h_tready,  // the core takes it

    // Symbols, on AXI4-Stream. A vector is U beats.
    input wire [31:0] s_axis_s_tdata,  // one user's symbol {im, re}, 16/12 a part
    input wire s_axis_s_tlast,  // the last beat of a frame of symbols
    input wire s_axis_s_tvalid,  // a beat of symbols is on offer
    output wire s_axis_s_tready,  // the core takes it

    // Phases, on AXI4-Stream, antenna by antenna. A vector is U beats.
    output wire [(B/U)*8-1:0] m_axis_phases_tdata,  // a byte for each of B/U antennas, 0 to 7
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
  localparam integer SAFE_PASSES = PASSES < 1 || PASSES > 4 ? 1 : PASSES;
  localparam integer SAFE_STAGES = STAGES < 1 || STAGES > SAFE_B ? 1 : STAGES;
  localparam integer MATRICES = STEERED == 1 ? 2 : 1, ROWS = MATRICES * SAFE_U;
  localparam integer LANES = SAFE_B / SAFE_U, USER_BITS = $clog2(SAFE_U);

  // f is r over a power of two, its range. In the first pass that is about the gain times s.
  localparam integer BY_SIZE = ($clog2(SAFE_B * LANES) + 1) / 2;
  localparam integer FIRST_RANGE = BY_SIZE < 2 ? 2 : BY_SIZE;
  localparam integer LATER_RANGE = FIRST_RANGE > 5 ? FIRST_RANGE - 2 : FIRST_RANGE > 2 ? 3 : 2;
  localparam integer USUAL_BITS = FIRST_RANGE + 3 + HR_FRAC > 24 ? 24 : FIRST_RANGE + 3 + HR_FRAC;
  localparam integer BITS = R_BITS == -1 ? USUAL_BITS : R_BITS;  // of r

  c3po_limits #(
      .B(B),
      .U(U),
      .COUNT(5),
      .FORMATS({
        {$unsigned(H_BITS), $unsigned(H_FRAC)},
        {$unsigned(HR_BITS), $unsigned(HR_FRAC)},
        {$unsigned(HZ_BITS), $unsigned(HZ_FRAC)},
        {$unsigned(BITS), $unsigned(HR_FRAC)},
        {$unsigned(F_BITS), $unsigned(F_FRAC)}
      })
  ) u_limits ();

  // PIPELINE is from a vector's last symbol until its first phases have come through. The queue has
  // room for all vectors on their way, and the banks let a channel load during a block of 128.
  localparam integer PASS_CYCLES = 4 + SAFE_STAGES * (SAFE_U + 15) + SAFE_B;
  localparam integer PIPELINE = 2 + SAFE_PASSES * PASS_CYCLES;
  localparam integer SLOT_BITS = $clog2((PIPELINE + 1) / SAFE_U + 4);
  localparam integer BANK_BITS = $clog2((PIPELINE + ROWS * SAFE_U) / (128 * SAFE_U) + 2);
  localparam integer ADDRESS_BITS = BANK_BITS + USER_BITS, ENTRY = 2 * HZ_BITS + 4 * HR_BITS;

  wire clk = aclk;
  wire rst = !aresetn;

  wire saturated, room, taking, empty, unused_writing, h_storing, h_whole;
  wire s_storing, s_padding, s_whole, s_ends_frame;
  wire [(2+SAFE_PASSES)*32-1:0] header;
  wire [$clog2(ROWS+1)-1:0] h_row;
  wire [USER_BITS-1:0] h_col, user;
  wire [BANK_BITS-1:0] h_bank, s_bank;
  wire [(1<<BANK_BITS)-1:0] in_use;
  wire between_vectors = user == 0;
  c3po_shell #(
      .B(B),
      .U(U),
      .HEADER_BEATS(2 + SAFE_PASSES),
      .ROWS(ROWS),
      .COLS(SAFE_U),
      .JOB_BEATS(SAFE_U),
      .BANK_BITS(BANK_BITS)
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
      .writing(unused_writing),
      .accept(1'b0),
      .word(32'd0),
      .constants({MATRICES[7:0], LATER_RANGE[7:0], H_FRAC[7:0], PASSES[7:0]}),
      .busy(!empty),
      .overflow(saturated && taking),
      .small_s(1'b0),
      .h_tdata(s_axis_h_tdata[31:0]),
      .h_tlast(s_axis_h_tlast),
      .h_tvalid(s_axis_h_tvalid),
      .h_tready(s_axis_h_tready),
      .header(header),
      .h_storing(h_storing),
      .h_row(h_row),
      .h_col(h_col),
      .h_bank(h_bank),
      .h_whole(h_whole),
      .in_use(in_use),
      .s_tlast(s_axis_s_tlast),
      .s_tvalid(s_axis_s_tvalid),
      .s_tready(s_axis_s_tready),
      .s_can_store(room || !between_vectors),
      .s_storing(s_storing),
      .s_padding(s_padding),
      .s_position(user),
      .s_whole(s_whole),
      .s_ends_frame(s_ends_frame),
      .s_bank(s_bank)
  );

  wire [SAFE_PASSES*28-1:0] settings;
  c3po_pass_settings #(
      .PASSES(SAFE_PASSES)
  ) u_settings (
      .clk(clk),
      .header(header),
      .settings(settings)
  );

  // Entry p of each is the input of pass p.
  wire [USER_BITS+ADDRESS_BITS+LANES*ENTRY+1:0] writes[0:SAFE_PASSES];
  wire [31:0] symbols[0:SAFE_PASSES-1];
  wire firsts[0:SAFE_PASSES], saturations[0:SAFE_PASSES], frame_ends[0:SAFE_PASSES];
  wire [ADDRESS_BITS-1:0] addresses[0:SAFE_PASSES];
  wire [2*BITS-1:0] residuals[0:SAFE_PASSES];
  wire [LANES*3-1:0] phase_beats[0:SAFE_PASSES];

  wire [ROWS-1:0] rows;
  wire [USER_BITS-1:0] column;
  wire [BANK_BITS-1:0] bank;
  wire [LANES*2*H_BITS-1:0] h;
  wire [LANES*ENTRY-1:0] entries;
  wire [USER_BITS+ADDRESS_BITS+1:0] entries_place;
  c3po_channel_writes #(
      .B(SAFE_B),
      .U(SAFE_U),
      .ROWS(ROWS),
      .H_BITS(H_BITS),
      .BANK_BITS(BANK_BITS)
  ) u_channel_writes (
      .clk(clk),
      .tdata(s_axis_h_tdata),
      .storing(h_storing),
      .row(h_row),
      .address({h_bank, h_col}),
      .write(rows),
      .write_address({bank, column}),
      .write_entries(h)
  );

  reg channel_ended;  // with the last write of a channel
  reg [USER_BITS-1:0] row;  // of a write, within H or within W
  wire in_w = MATRICES == 2 && h_row >= SAFE_U[$clog2(ROWS+1)-1:0];
  always @(posedge clk) begin
    channel_ended <= h_whole;
    row <= h_row[USER_BITS-1:0] - (in_w ? SAFE_U[USER_BITS-1:0] : {USER_BITS{1'b0}});
  end
  c3po_delay_registers #(
      .BITS  (2 + USER_BITS + ADDRESS_BITS),
      .CYCLES(5)
  ) u_place (
      .clk(clk),
      .in ({|rows[ROWS-1-:SAFE_U], |rows[SAFE_U-1:0], column, bank, row}),
      .out(entries_place)
  );
  assign writes[0] = {entries_place, entries};

  // The pipeline has no reset. Whatever leaves it this soon after one was in it before.
  reg [$clog2(PIPELINE+1)-1:0] flushing;
  wire flushed = flushing == 0, arrived = firsts[SAFE_PASSES] && flushed;
  always @(posedge clk) begin
    if (!flushed) flushing <= flushing - 1'b1;
    if (rst) flushing <= PIPELINE[$clog2(PIPELINE+1)-1:0];
  end

  c3po_vectors_in #(
      .U(SAFE_U),
      .BANK_BITS(BANK_BITS),
      .COUNT_BITS(SLOT_BITS)
  ) u_vectors_in (
      .clk(clk),
      .rst(rst),
      .storing(s_storing),
      .symbol(s_padding ? 32'd0 : s_axis_s_tdata),
      .user(user),
      .whole(s_whole),
      .last_of_frame(s_ends_frame),
      .bank(s_bank),
      .first(firsts[0]),
      .address(addresses[0]),
      .s(symbols[0]),
      .ends_frame(frame_ends[0]),
      .arrived(arrived),
      .arrived_bank(addresses[SAFE_PASSES][USER_BITS+:BANK_BITS]),
      .in_use(in_use)
  );
  assign {residuals[0], saturations[0], phase_beats[0]} = 0;

  genvar lane, p;
  generate
    if (PASSES < 1 || PASSES > 4) begin : g_passes
      c3po_error_PASSES_must_be_from_1_to_4 refuse ();
    end
    if (STAGES < 1 || STAGES > 64 || STAGES > B) begin : g_stages
      c3po_error_STAGES_must_be_from_1_to_64_and_at_most_B refuse ();
    end
    if (H_BITS > 16 || HR_BITS > 16 || HZ_BITS > 10 || F_BITS > 10) begin : g_lengths
      c3po_error_H_and_HR_take_at_most_16_BITS_and_HZ_and_F_10 refuse ();
    end
    if (H_FRAC >= H_BITS || HR_FRAC >= HR_BITS || HZ_FRAC >= HZ_BITS ||
        F_FRAC >= F_BITS) begin : g_signs
      c3po_error_each_FRAC_must_be_less_than_its_BITS refuse ();
    end
    if (HR_FRAC > H_FRAC || HZ_FRAC > H_FRAC || F_FRAC > HR_FRAC + 2) begin : g_fractions
      c3po_error_HR_HZ_and_F_must_be_no_finer_than_their_sources refuse ();
    end
    if (HZ_FRAC + F_FRAC < 5) begin : g_z
      c3po_error_HZ_FRAC_and_F_FRAC_must_add_up_to_5_or_more refuse ();
    end
    if (STEERED < 0 || STEERED > 1) begin : g_steered
      c3po_error_STEERED_must_be_0_or_1 refuse ();
    end
    if (BITS < HR_BITS) begin : g_r
      c3po_error_R_BITS_must_be_at_least_HR_BITS refuse ();
    end

    for (lane = 0; lane < LANES; lane = lane + 1) begin : g_lane
      c3po_entry #(
          .H_BITS (H_BITS),
          .HR_BITS(HR_BITS),
          .HR_DROP(H_FRAC - HR_FRAC),
          .HZ_BITS(HZ_BITS),
          .HZ_DROP(H_FRAC - HZ_FRAC)
      ) u_entry (
          .clk(clk),
          .h(h[lane*2*H_BITS+:2*H_BITS]),
          .entry(entries[lane*ENTRY+:ENTRY])
      );
    end

    for (p = 0; p < SAFE_PASSES; p = p + 1) begin : g_pass
      if (p > 0) begin : g_symbols
        c3po_delay_ram #(
            .BITS  (32),
            .CYCLES(PASS_CYCLES)
        ) u_symbols (
            .clk(clk),
            .in (symbols[p-1]),
            .out(symbols[p])
        );
      end
      c3po_pass #(
          .B(SAFE_B),
          .U(SAFE_U),
          .STAGES(SAFE_STAGES),
          .REVISES(p > 0 ? 1 : 0),
          .ADDRESS_BITS(ADDRESS_BITS),
          .HR_BITS(HR_BITS),
          .HZ_BITS(HZ_BITS),
          .R_BITS(BITS),
          .R_FRAC(HR_FRAC),
          .F_BITS(F_BITS),
          .F_DROP(HR_FRAC + (p > 0 ? LATER_RANGE : FIRST_RANGE) - F_FRAC),
          .Z_DROP(HZ_FRAC + F_FRAC - 5)
      ) u_pass (
          .clk(clk),
          .write_in(writes[p]),
          .write(writes[p+1]),
          .store(channel_ended),
          .store_bank(bank),
          .settings(settings[p*28+:28]),
          .s(symbols[p]),
          .first_in(firsts[p]),
          .address_in(addresses[p]),
          .r_in(residuals[p]),
          .saturated_in(saturations[p]),
          .phases_in(phase_beats[p]),
          .ends_frame_in(frame_ends[p]),
          .first(firsts[p+1]),
          .address(addresses[p+1]),
          .r(residuals[p+1]),
          .saturated(saturations[p+1]),
          .phases(phase_beats[p+1]),
          .ends_frame(frame_ends[p+1])
      );
    end
  endgenerate
  wire unused_outputs = ^{writes[SAFE_PASSES], residuals[SAFE_PASSES]};

  wire [LANES*3-1:0] phases;
  wire ends_frame;
  c3po_delay_registers #(
      .BITS  (LANES * 3 + 2),
      .CYCLES(2)
  ) u_result (
      .clk(clk),
      .in ({phase_beats[SAFE_PASSES], frame_ends[SAFE_PASSES], saturations[SAFE_PASSES]}),
      .out({phases, ends_frame, saturated})
  );
  c3po_phases_out #(
      .B(SAFE_B),
      .U(SAFE_U),
      .SLOT_BITS(SLOT_BITS)
  ) u_phases_out (
      .clk(clk),
      .rst(rst),
      .room(room),
      .reserve(s_storing && between_vectors),
      .finish(arrived),
      .taking(taking),
      .phases(phases),
      .ends_frame(ends_frame),
      .empty(empty),
      .tdata(m_axis_phases_tdata),
      .tlast(m_axis_phases_tlast),
      .tvalid(m_axis_phases_tvalid),
      .tready(m_axis_phases_tready)
  );
endmodule

`default_nettype wire
