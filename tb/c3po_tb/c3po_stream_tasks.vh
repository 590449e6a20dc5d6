  // What the benches of the streaming tops share
  localparam integer LANES = B / U;
  localparam [6:0] STATUS = 8;

  c3po_vector_file #("s.mem", 32, DEPTH, CONFIG) symbols ();

  integer cycle = 0, beats = 0, sent_at;
  reg streaming = 0;  // the second run, against back-pressure
  reg overflow, whole;
  reg [PHASE_BITS*B-1:0] phases;

  always @(posedge aclk) cycle <= cycle + 1;

  task start;
    begin
      @(negedge aclk) {s_axil_wstrb, s_axil_bready, s_axil_rready} = 6'b111111;
      set.check_files;
      set.check_file(symbols.problem, symbols.set_id);
      @(negedge aclk) aresetn = 1;
    end
  endtask

  // Inputs change at the falling edge. No ready depends on an input in the same cycle, so its
  // value there says whether the next rising edge is a handshake.
  task write_register(input [6:0] address, input [31:0] data);
    begin
      {s_axil_awaddr, s_axil_wdata, s_axil_awvalid, s_axil_wvalid} = {address, data, 2'b11};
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

  task send_channel(input integer number);
    integer i, lane;
    reg [2*H_BITS-1:0] entry;
    reg [LANES*32-1:0] lanes;
    for (i = 0; i < ROWS * U; i = i + 1) begin
      for (lane = 0; lane < LANES; lane = lane + 1) begin
        entry = set.h.word[number*ROWS*B+i*LANES+lane];
        lanes[lane*32+:32] = {widened(entry[H_BITS+:H_BITS]), widened(entry[0+:H_BITS])};
      end
      {s_axis_h_tdata, s_axis_h_tlast, s_axis_h_tvalid} = {lanes, i == ROWS * U - 1, 1'b1};
      while (s_axis_h_tready !== 1) @(negedge aclk);
      @(negedge aclk) s_axis_h_tvalid = 0;
    end
  endtask

  task send_vector(input integer number, input ends_frame);
    integer i;
    for (i = 0; i < U; i = i + 1) begin
      s_axis_s_tdata = symbols.word[number*U+i];
      {s_axis_s_tlast, s_axis_s_tvalid} = {ends_frame && i == U - 1, 1'b1};
      while (s_axis_s_tready !== 1) @(negedge aclk);
      sent_at = cycle;
      @(negedge aclk) s_axis_s_tvalid = 0;
    end
  endtask

  // For each falling edge. It sets `whole` with the last beat of a vector's `phases`.
  task receive(input ends_frame);
    integer lane;
    begin
      m_axis_phases_tready = !streaming || cycle % 7 < 3;
      whole = 0;
      if (aresetn && m_axis_phases_tvalid !== 0 && m_axis_phases_tready) begin
        for (lane = 0; lane < LANES; lane = lane + 1)
        phases[(beats%U*LANES+lane)*3+:3] = m_axis_phases_tdata[lane*8+:3];
        whole = beats % U == U - 1;
        if (m_axis_phases_tlast !== (whole && ends_frame)) begin
          $sformat(set.message, "tlast is wrong in beat %0d of vector %0d", beats % U, beats / U);
          set.fail;
        end
        beats = beats + 1;
      end
    end
  endtask
