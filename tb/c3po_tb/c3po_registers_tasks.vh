  // What the benches of the streaming tops share
  localparam [6:0] STATUS = 8;

  c3po_vector_file #("s.mem", 32, DEPTH, CONFIG) symbols ();

  integer cycle = 0, sent_at;
  reg streaming = 0;  // the second run, against back-pressure
  reg overflow;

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
