// Replays a vector set on c3po_top, a configured c3po_axis, twice. First each vector runs alone,
// which checks x after every iteration, the phases, the overflow flag and the latency. Then all
// are streamed against back-pressure. Define C3PO_NETLIST for a synthesized c3po_top.
`default_nettype none

module c3po_tb;
  // @DESIGN@
  localparam integer LANES = B / U;
  localparam [6:0] STATUS = 8;

  c3po_vector_file #("s.mem", 32, DEPTH, CONFIG) symbols ();
  c3po_vector_file #("registers.mem", 48, DEPTH, CONFIG) writes ();

  integer job, channel, cycle = 0, frames = 0, beat = 0, sent_at, received_at;
  reg streaming = 0, overflow;
  reg [PHASE_BITS*B-1:0] phases;

  // Inputs change at the falling edge. No ready depends on an input in the same cycle, so its
  // value there says whether the next rising edge is a handshake.
  task write_register(input [6:0] address, input [23:0] data);
    begin
      {s_axil_awaddr, s_axil_wdata, s_axil_awvalid, s_axil_wvalid} = {address, 8'd0, data, 2'b11};
      while (s_axil_awready !== 1) @(negedge aclk);
      @(negedge aclk) {s_axil_awvalid, s_axil_wvalid} = 2'b00;
      while (s_axil_bvalid !== 1) @(negedge aclk);
      $sformat(set.message, "the write to register %h was refused", address);
      if (s_axil_bresp !== 0) set.fail;
    end
  endtask

  task read_and_clear_overflow;
    begin
      {s_axil_araddr, s_axil_arvalid} = {STATUS, 1'b1};
      while (s_axil_arready !== 1) @(negedge aclk);
      @(negedge aclk) s_axil_arvalid = 0;
      while (s_axil_rvalid !== 1) @(negedge aclk);
      overflow = s_axil_rdata[0];
      write_register(STATUS, 1);
    end
  endtask

  function [15:0] widened(input [H_BITS-1:0] part);
    integer i;
    for (i = 0; i < 16; i = i + 1) widened[i] = part[i<H_BITS?i : H_BITS-1];
  endfunction

  task send_job;
    integer i, lane;
    reg [2*H_BITS-1:0] entry;
    reg [LANES*32-1:0] lanes;
    begin
      if (set.jobs.word[job][8]) channel = channel + 1;
      for (i = 0; i < U * U && set.jobs.word[job][8]; i = i + 1) begin
        for (lane = 0; lane < LANES; lane = lane + 1) begin
          entry = set.h.word[channel*U*B+i*LANES+lane];
          lanes[lane*32+:32] = {widened(entry[H_BITS+:H_BITS]), widened(entry[0+:H_BITS])};
        end
        {s_axis_h_tdata, s_axis_h_tlast, s_axis_h_tvalid} = {lanes, i == U * U - 1, 1'b1};
        while (s_axis_h_tready !== 1) @(negedge aclk);
        @(negedge aclk) s_axis_h_tvalid = 0;
      end
      for (i = 0; i < U; i = i + 1) begin
        {s_axis_s_tdata, s_axis_s_tlast, s_axis_s_tvalid} = {
          symbols.word[job*U+i], i == U - 1, 1'b1
        };
        while (s_axis_s_tready !== 1) @(negedge aclk);
        sent_at = cycle;
        @(negedge aclk) s_axis_s_tvalid = 0;
      end
    end
  endtask

  always @(posedge aclk) cycle <= cycle + 1;

  integer lane;
  always @(negedge aclk) begin
    m_axis_phases_tready = !streaming || cycle % 7 < 3;
    if (aresetn && m_axis_phases_tvalid !== 0 && m_axis_phases_tready) begin
      for (lane = 0; lane < LANES; lane = lane + 1)
      phases[(beat*LANES+lane)*3+:3] = m_axis_phases_tdata[lane*8+:3];
      if (m_axis_phases_tlast !== (beat == U - 1)) begin
        $sformat(set.message, "tlast is wrong in beat %0d of frame %0d", beat, frames);
        set.fail;
      end
      beat = (beat + 1) % U;
      if (beat == 0 && streaming) set.check_phases(frames - set.jobs.words, phases);
      if (beat == 0) received_at = cycle;
      if (beat == 0) frames <= frames + 1;
    end
  end

`ifdef C3PO_NETLIST
  localparam WITH_X = 1'b0;
`else
  localparam WITH_X = 1'b1;
  wire [2*X_BITS-1:0] x[0:B-1];
  genvar antenna;
  generate
    for (antenna = 0; antenna < B; antenna = antenna + 1) begin : g_antenna
      assign x[antenna] = dut.core.g_antenna[antenna%LANES*U+antenna/LANES].u_antenna.waiting_x;
    end
  endgenerate

  integer b, update = 0;
  reg x_changed = 0;
  always @(negedge aclk) begin
    for (b = 0; b < B && x_changed; b = b + 1)
    set.check_x(job, update % (writes.words - 1) + 1, update, b, x[b]);
    if (x_changed) update = update + 1;
    x_changed = aresetn && dut.core.g_antenna[0].u_antenna.projecting && !streaming;
  end
`endif

  initial begin
    @(negedge aclk) {s_axil_wstrb, s_axil_bready, s_axil_rready} = 6'b111111;
    set.check_files;
    set.check_file(symbols.problem, symbols.set_id);
    set.check_file(writes.problem, writes.set_id);
    @(negedge aclk) aresetn = 1;
    for (job = 0; job < writes.words; job = job + 1)
    write_register(writes.word[job][30:24], writes.word[job][23:0]);

    channel = -1;
    for (job = 0; job < set.jobs.words; job = job + 1) begin
      send_job;
      while (frames == job) @(negedge aclk);
      read_and_clear_overflow;
      set.check_job(phases, overflow, received_at - sent_at);
    end

    {streaming, channel} = {1'b1, -32'd1};
    for (job = 0; job < set.jobs.words; job = job + 1) send_job;
    while (frames != 2 * set.jobs.words) @(negedge aclk);
    set.conclude(WITH_X);
  end
endmodule

`default_nettype wire
