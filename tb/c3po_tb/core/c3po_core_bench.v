// Replays a vector set on c3po_top, a configured c3po_core. It checks x after every iteration,
// the phases, the overflow flag and the cycle count. Define C3PO_NETLIST for a synthesized
// c3po_top, in which x cannot be seen.
`default_nettype none

module c3po_tb;
  // @DESIGN@
  c3po_vector_file #("v.mem", 2 * H_BITS, DEPTH, CONFIG) v ();
  c3po_vector_file #("x0.mem", 2 * X_BITS, DEPTH, CONFIG) x0 ();

  wire [2*X_BITS-1:0] x[0:B-1];
`ifdef C3PO_NETLIST
  localparam WITH_X = 1'b0;
  wire x_changes = 1'b0;
`else
  localparam WITH_X = 1'b1;
  wire x_changes = dut.core.g_antenna[0].u_antenna.projecting;
  genvar antenna;
  generate
    for (antenna = 0; antenna < B; antenna = antenna + 1) begin : g_antenna
      assign x[antenna] = dut.core.g_antenna[antenna].u_antenna.x;
    end
  endgenerate
`endif

  integer job, row, col, lane, b, cycles, iteration;
  integer channel = -1, update = 0;
  reg x_changed;
  reg [(B/U)*2*H_BITS-1:0] v_lanes;
  reg [(B/U)*2*X_BITS-1:0] x_lanes;

  // Inputs change and outputs are read at the falling edge, away from the core's own edge.
  initial begin
    @(negedge clk) rst = 1;
    set.check_files;
    set.check_file(v.problem, v.set_id);
    set.check_file(x0.problem, x0.set_id);
    @(negedge clk) rst = 0;
    for (job = 0; job < set.jobs.words; job = job + 1) begin
      while (ready !== 1) @(negedge clk);
      if (set.jobs.word[job][8]) channel = channel + 1;
      for (row = set.jobs.word[job][8] ? 0 : U; row <= U; row = row + 1) begin
        for (col = 0; col < U; col = col + 1) begin
          for (lane = 0; lane < B / U; lane = lane + 1) begin
            b = lane * U + col;
            v_lanes[lane*2*H_BITS+:2*H_BITS] = v.word[job*B+b];
            x_lanes[lane*2*X_BITS+:2*X_BITS] = x0.word[job*B+b];
          end
          {load_h, load_x, x_data} = {1'b1, row == U, x_lanes};
          h_data = row < U ? set.h_lanes(channel, row, col) : v_lanes;
          {load_row, load_col} = {row[$clog2(U+1)-1:0], col[$clog2(U)-1:0]};
          @(negedge clk);
        end
      end
      {load_h, load_x, start, iterations} = {3'b001, set.jobs.word[job][5:0]};
      iteration = 0;
      for (cycles = 0; cycles == 0 || done !== 1; cycles = cycles + 1) begin
        x_changed = x_changes;
        @(negedge clk) start = 0;
        if (x_changed) begin
          iteration = iteration + 1;
          for (b = 0; b < B; b = b + 1) set.check_x(job, iteration, update, b, x[b]);
          update = update + 1;
        end
      end
      set.check_job(phases, overflow, cycles);
    end
    set.conclude(WITH_X);
  end
endmodule

`default_nettype wire
