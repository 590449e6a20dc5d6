// Replays a vector set on c3po_top, a configured c3po_mrtq. It checks H^H s, the phases and the
// cycle count. Define C3PO_NETLIST for a synthesized c3po_top, in which H^H s cannot be seen.
`default_nettype none

module c3po_tb;
  // @DESIGN@
  c3po_vector_file #("s.mem", 12, DEPTH, CONFIG) symbols ();

  wire [2*X_BITS-1:0] x[0:B-1];
`ifdef C3PO_NETLIST
  localparam WITH_X = 1'b0;
`else
  localparam WITH_X = 1'b1;
  genvar antenna;
  generate
    for (antenna = 0; antenna < B; antenna = antenna + 1) begin : g_antenna
      assign x[antenna] = dut.core.g_antenna[antenna].u_pe.sum;
    end
  endgenerate
`endif

  integer job, row, col, b, cycles;
  integer channel = -1;
  reg [U*12-1:0] next_s;

  initial begin
    @(negedge clk) rst = 1;
    set.check_files;
    set.check_file(symbols.problem, symbols.set_id);
    @(negedge clk) rst = 0;
    for (job = 0; job < set.jobs.words; job = job + 1) begin
      while (ready !== 1) @(negedge clk);
      if (set.jobs.word[job][8]) channel = channel + 1;
      for (row = 0; row < U; row = row + 1) begin
        next_s[row*12+:12] = symbols.word[job*U+row];
        for (col = 0; col < U && set.jobs.word[job][8]; col = col + 1) begin
          {load_h, h_data} = {1'b1, set.h_lanes(channel, row, col)};
          {load_row, load_col} = {row[$clog2(U)-1:0], col[$clog2(U)-1:0]};
          @(negedge clk);
        end
      end
      {load_h, start, s} = {2'b01, next_s};
      for (cycles = 0; cycles == 0 || done !== 1; cycles = cycles + 1) @(negedge clk) start = 0;
      for (b = 0; b < B && WITH_X; b = b + 1) set.check_x(job, 1, job, b, x[b]);
      set.check_job(phases, 1'b0, cycles);
    end
    set.conclude(WITH_X);
  end
endmodule

`default_nettype wire
