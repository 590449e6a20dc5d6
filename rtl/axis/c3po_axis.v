// The streaming C3PO precoder: H and s in, phases out, on the arrays of c3po_core. It preprocesses
// in hardware, follows a schedule of tau and rho, and keeps two vectors in flight. Under load a
// vector takes (2U + 1) iterations + U + 1 cycles, for U of at least 10 + ceil(log2(B/U)).
// The header before each H says which frames of s it serves.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_axis #(
    parameter integer B = 32,  // antennas: a multiple of U, up to 1024
    parameter integer U = 16,  // users: 2 to 32
    parameter integer TAU_SHIFT = -1,  // tau is in eighths of 2^-TAU_SHIFT; -1 takes the usual one
    parameter integer X_BITS = 14,  // bits of a part of x
    parameter integer X_FRAC = 8,  // how many of those are after the point
    parameter integer TAU_X_BITS = 14,  // bits of a part of tau x
    parameter integer TAU_X_FRAC = 13,  // how many of those are after the point
    parameter integer H_BITS = 11,  // bits of a part of H, at most 16
    parameter integer H_FRAC = 8,  // how many of those are after the point
    parameter integer MAC_W_BITS = 18,  // bits of a part of one array's share of w
    parameter integer MAC_W_FRAC = 15,  // how many of those are after the point
    parameter integer TREE_BITS = 21,  // bits of a part of the sum of the shares
    parameter integer TREE_FRAC = 15,  // how many of those are after the point
    parameter integer W_BITS = 18,  // bits of a part of w
    parameter integer W_FRAC = 12,  // how many of those are after the point
    parameter integer MAC_Z_BITS = 18,  // bits of a part of z
    parameter integer MAC_Z_FRAC = 11,  // how many of those are after the point
    parameter integer PROJ_BITS = 14,  // bits of a part of z as it enters the projection
    parameter integer PROJ_FRAC = 7  // how many of those are after the point
) (
    input wire aclk,    // the clock of all ports; they act at its rising edge
    input wire aresetn, // synchronous reset, active low; one cycle is enough

    // Channels, on AXI4-Stream. A frame is a header of one beat, and then H in U^2 beats, user by
    // user and antenna by antenna.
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
  c3po_limits #(
      .B(B),
      .U(U),
      .COUNT(8),
      .FORMATS({
        {$unsigned(X_BITS), $unsigned(X_FRAC)},
        {$unsigned(TAU_X_BITS), $unsigned(TAU_X_FRAC)},
        {$unsigned(H_BITS), $unsigned(H_FRAC)},
        {$unsigned(MAC_W_BITS), $unsigned(MAC_W_FRAC)},
        {$unsigned(TREE_BITS), $unsigned(TREE_FRAC)},
        {$unsigned(W_BITS), $unsigned(W_FRAC)},
        {$unsigned(MAC_Z_BITS), $unsigned(MAC_Z_FRAC)},
        {$unsigned(PROJ_BITS), $unsigned(PROJ_FRAC)}
      })
  ) u_limits ();

  // With a refused size a tool might stop at a zero width before it gets to the refusal.
  localparam integer SAFE_U = U < 2 ? 2 : U;
  localparam integer SAFE_B = B < SAFE_U ? SAFE_U : B;
  localparam integer ARRAYS = SAFE_B / SAFE_U;

  wire clk = aclk;
  wire rst = !aresetn;

  // Transfers
  wire small_s, wrapped, real_only, paused, receiving, empty;
  wire offered, offer_bank, take, room, finish;
  wire [1:0] waiting_use, running_use, first_x;
  wire [4:0] iterations;
  wire [3:0] iteration, slot_rho;
  wire [5:0] slot_tau;
  wire [7:0] tau_shift;
  wire [SAFE_U-1:0] write_h;
  wire [$clog2(SAFE_U):0] h_address, v_address;
  wire [ARRAYS*2*H_BITS-1:0] h_entries, v_entries;
  wire [SAFE_U*2*W_BITS-1:0] symbols;
  wire [ARRAYS*3-1:0] lane_phases;

  wire busy = waiting_use != 2'b00 || !empty;

  wire writing, accept, h_storing, h_bank, unused_whole;
  wire s_storing, s_padding, s_whole, s_ends_frame, s_bank;
  wire [31:0] word, unused_header;
  wire [$clog2(SAFE_U+1)-1:0] h_row;
  wire [$clog2(SAFE_U)-1:0] h_col, user;
  c3po_shell #(
      .B(B),
      .U(U),
      .ROWS(SAFE_U),
      .COLS(SAFE_U),
      .JOB_BEATS(SAFE_U)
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
      .word(word),
      .constants({16'd0, H_FRAC[7:0], tau_shift}),
      .busy(busy),
      .overflow(wrapped),
      .small_s(small_s),
      .h_tdata(s_axis_h_tdata[31:0]),
      .h_tlast(s_axis_h_tlast),
      .h_tvalid(s_axis_h_tvalid),
      .h_tready(s_axis_h_tready),
      .header(unused_header),
      .h_storing(h_storing),
      .h_row(h_row),
      .h_col(h_col),
      .h_bank(h_bank),
      .h_whole(unused_whole),
      .in_use(waiting_use | running_use),
      .s_tlast(s_axis_s_tlast),
      .s_tvalid(s_axis_s_tvalid),
      .s_tready(s_axis_s_tready),
      .s_can_store(receiving && !paused),
      .s_storing(s_storing),
      .s_padding(s_padding),
      .s_position(user),
      .s_whole(s_whole),
      .s_ends_frame(s_ends_frame),
      .s_bank(s_bank)
  );

  c3po_axis_registers u_registers (
      .clk(clk),
      .rst(rst),
      .writing(writing),
      .written(s_axil_awaddr[6:2]),
      .wdata(s_axil_wdata),
      .wstrb(s_axil_wstrb),
      .accept(accept),
      .read(s_axil_araddr[6:2]),
      .word(word),
      .busy(busy),
      .paused(paused),
      .iterations(iterations),
      .first_x(first_x),
      .real_only(real_only),
      .iteration(iteration),
      .tau(slot_tau),
      .rho(slot_rho)
  );

  c3po_channel_writes #(
      .B(SAFE_B),
      .U(SAFE_U),
      .ROWS(SAFE_U),
      .H_BITS(H_BITS)
  ) u_channel_writes (
      .clk(clk),
      .tdata(s_axis_h_tdata),
      .storing(h_storing),
      .row(h_row),
      .address({h_bank, h_col}),
      .write(write_h),
      .write_address(h_address),
      .write_entries(h_entries)
  );

  c3po_symbols_in #(
      .U(SAFE_U),
      .W_BITS(W_BITS),
      .W_FRAC(W_FRAC)
  ) u_symbols_in (
      .clk(clk),
      .rst(rst),
      .receiving(receiving),
      .keep(s_storing),
      .symbol(s_padding ? 32'd0 : s_axis_s_tdata),
      .col(user),
      .accepted(s_whole),
      .accepted_bank(s_bank),
      .first_x(first_x),
      .too_small(small_s),
      .in_use(waiting_use),
      .valid(offered),
      .take(take),
      .bank(offer_bank),
      .w(symbols)
  );

  // Whether each vector on its way ends a frame. There are fewer than eight.
  reg [7:0] endings;
  reg [2:0] newest, oldest;
  reg ends_frame;  // of the vector that finished last
  always @(posedge clk) begin
    if (s_whole) endings[newest] <= s_ends_frame;
    if (s_whole) newest <= newest + 1'b1;
    if (finish) {ends_frame, oldest} <= {endings[oldest], oldest + 1'b1};
    if (rst) {newest, oldest} <= 0;
  end

  wire unused_taking;
  c3po_phases_out #(
      .B(SAFE_B),
      .U(SAFE_U)
  ) u_phases_out (
      .clk(clk),
      .rst(rst),
      .room(room),
      .reserve(take),
      .finish(finish),
      .taking(unused_taking),
      .phases(lane_phases),
      .ends_frame(ends_frame),
      .empty(empty),
      .tdata(m_axis_phases_tdata),
      .tlast(m_axis_phases_tlast),
      .tvalid(m_axis_phases_tvalid),
      .tready(m_axis_phases_tready)
  );

  // Control
  wire step, first_step, last_step, second, bank, turn, preparing;
  wire slot_ends, vector_ends, z_due, prepare, project;
  wire [SAFE_U:0] w_valid;
  wire [5:0] tau;
  wire [3:0] rho;

  c3po_slots #(
      .U(SAFE_U),
      .MIN_SLOT(10 + $clog2(ARRAYS))
  ) u_slots (
      .clk(clk),
      .rst(rst),
      .iterations(iterations),
      .offered(offered && room),
      .offer_bank(offer_bank),
      .take(take),
      .in_use(running_use),
      .step(step),
      .first_step(first_step),
      .last_step(last_step),
      .second(second),
      .bank(bank),
      .turn(turn),
      .preparing(preparing),
      .iteration(iteration),
      .slot_ends(slot_ends),
      .vector_ends(vector_ends)
  );

  c3po_result_timer u_result_timer (
      .clk(clk),
      .rst(rst),
      .slot_ends(slot_ends),
      .preparing(preparing),
      .vector_ends(vector_ends),
      .slot_tau(slot_tau),
      .slot_rho(slot_rho),
      .z_due(z_due),
      .tau(tau),
      .prepare(prepare),
      .rho(rho),
      .project(project),
      .finish(finish)
  );

  // Datapath
  wire write_v;
  wire [ARRAYS*2*X_BITS-1:0] lane_first_x;
  wire [SAFE_B*2*X_BITS-1:0] x;
  wire [(SAFE_U+1)*2*W_BITS-1:0] sums, w;
  wire [SAFE_B*2*MAC_Z_BITS-1:0] z;

  c3po_v_row #(
      .B(SAFE_B),
      .U(SAFE_U),
      .X_BITS(X_BITS),
      .DROP(X_FRAC - H_FRAC),
      .H_BITS(H_BITS)
  ) u_v_row (
      .clk(clk),
      .rst(rst),
      .start(prepare),
      .turn(!turn),
      .first_x(first_x),
      .x(lane_first_x),
      .write(write_v),
      .write_address(v_address),
      .write_entries(v_entries)
  );

  c3po_engine #(
      .B(SAFE_B),
      .U(SAFE_U),
      .BANKS(2),
      .TAU_SHIFT(TAU_SHIFT),
      .X_BITS(X_BITS),
      .X_FRAC(X_FRAC),
      .TAU_X_BITS(TAU_X_BITS),
      .TAU_X_FRAC(TAU_X_FRAC),
      .H_BITS(H_BITS),
      .H_FRAC(H_FRAC),
      .MAC_W_BITS(MAC_W_BITS),
      .MAC_W_FRAC(MAC_W_FRAC),
      .TREE_BITS(TREE_BITS),
      .TREE_FRAC(TREE_FRAC),
      .W_BITS(W_BITS),
      .W_FRAC(W_FRAC),
      .MAC_Z_BITS(MAC_Z_BITS),
      .MAC_Z_FRAC(MAC_Z_FRAC)
  ) u_engine (
      .clk(clk),
      .rst(rst),
      .write({write_v, write_h}),
      .h_address(h_address),
      .h_entries(h_entries),
      .v_address(v_address),
      .v_entries(v_entries),
      .step(step),
      .first_step(first_step),
      .last_step(last_step),
      .second(second),
      .blank(1'b0),
      .without_v(preparing),
      .h_bank(bank),
      .v_bank(turn),
      .tau_shift(tau_shift),
      .next_x(x),
      .w_out(sums),
      .w_valid(w_valid),
      .w_in(w),
      .x(x),
      .z(z),
      .z_due(z_due),
      .wrapped(wrapped)
  );

  // The PEs of H's rows negate their w, which the complement undoes.
  wire [(SAFE_U+1)*2*W_BITS-1:0] first_w = {{2 * W_BITS{1'b0}}, ~symbols};
  wire [2*X_BITS-1:0] first_xs[0:SAFE_B-1];
  wire [2:0] phases[0:SAFE_B-1];

  genvar u, b;
  generate
    if (H_BITS > 16) begin : g_stream
      c3po_error_H_BITS_must_fit_the_16_bits_of_the_stream refuse ();
    end

    for (u = 0; u <= SAFE_U; u = u + 1) begin : g_row
      c3po_step_size #(
          .W_BITS(W_BITS)
      ) u_step_size (
          .clk(clk),
          .start(w_valid[u]),
          .sum(sums[u*2*W_BITS+:2*W_BITS]),
          .tau(tau),
          .real_only(real_only),
          .load(take),
          .symbol(first_w[u*2*W_BITS+:2*W_BITS]),
          .w(w[u*2*W_BITS+:2*W_BITS])
      );
    end

    // Column c of array a is antenna c * B/U + a, so that each beat holds neighbouring antennas.
    for (b = 0; b < SAFE_B; b = b + 1) begin : g_antenna
      localparam integer ARRAY = b / SAFE_U;
      localparam integer NEXT = ARRAY * SAFE_U + (b + 1) % SAFE_U;
      c3po_axis_antenna #(
          .X_BITS(X_BITS),
          .X_FRAC(X_FRAC),
          .MAC_Z_BITS(MAC_Z_BITS),
          .MAC_Z_FRAC(MAC_Z_FRAC),
          .PROJ_BITS(PROJ_BITS),
          .PROJ_FRAC(PROJ_FRAC)
      ) u_antenna (
          .clk(clk),
          .swap(slot_ends),
          .clear(take),
          .z(z[b*2*MAC_Z_BITS+:2*MAC_Z_BITS]),
          .prepare(prepare),
          .rho(rho),
          .project(project),
          .finish(finish),
          .x(x[b*2*X_BITS+:2*X_BITS]),
          .next_first_x(first_xs[NEXT]),
          .first_x(first_xs[b]),
          .next_phase(phases[NEXT]),
          .phase(phases[b])
      );
      if (b % SAFE_U == 0) begin : g_lane
        assign lane_first_x[ARRAY*2*X_BITS+:2*X_BITS] = first_xs[b+SAFE_U-1];
        assign lane_phases[ARRAY*3+:3] = phases[b];
      end
    end
  endgenerate
endmodule

`default_nettype wire
