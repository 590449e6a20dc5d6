// For any inputs after a reset: each iteration of c3po_core takes CYCLES cycles, and a job that is
// not reset ends max(iterations, 1) * CYCLES + 3 cycles after it starts. The wires marked hierconn
// look into the core, for the invariants that make this inductive.
`default_nettype none

module c3po_core_proof;
  // @DESIGN@
  parameter integer ERROR = 0;  // added to the formula, so the proof must fail
  parameter integer WITNESS = 0;  // claims that no job of two iterations ends, so it must fail
  localparam integer CYCLES = 2 * U + $clog2(B / U) + 3 * PHASE_BITS + ERROR;
  localparam integer SECOND = U + 2 + $clog2(B / U);

  (* hierconn *) wire \core.u_engine.load_tau_x ;
  (* hierconn *) wire \core.u_job_timer.busy ;
  (* hierconn *) wire \core.u_job_timer.iterated ;
  (* hierconn *) wire \core.u_job_timer.finishing ;
  (* hierconn *) wire [$clog2(CYCLES-ERROR)-1:0] \core.u_job_timer.cycle ;
  (* hierconn *) wire [5:0] \core.u_job_timer.iterations_left ;
  (* hierconn *) wire \core.u_job_timer.first_step ;
  (* hierconn *) wire \core.u_job_timer.second ;
  (* hierconn *) wire \core.u_job_timer.step ;
  (* hierconn *) wire \core.u_job_timer.last_step ;
  wire busy = \core.u_job_timer.busy ;
  wire [15:0] cycle = \core.u_job_timer.cycle ;
  wire [15:0]
      left = \core.u_job_timer.iterations_left == 0 ? 1 : \core.u_job_timer.iterations_left ;

  reg was_reset = 0, twice = 0;
  reg [15:0] due = 0;  // 1 in the cycle of done
  reg [15:0] tick = 0;  // 0 in the cycle in which an iteration begins
  always @(posedge clk) begin
    was_reset <= was_reset || rst;
    if (due != 0) due <= due - 1;
    tick <= tick == CYCLES - 1 ? 0 : tick + 1;
    if (start && ready) begin
      due <= (iterations == 0 ? 1 : iterations) * CYCLES + 3;
      {tick, twice} <= {16'd0, iterations == 2};
    end
    if (rst) due <= 0;
  end

  always @* begin
    if (was_reset) begin
      assert (done == (due == 1));
      assert (ready == (due <= 1));
      assert (\core.u_engine.load_tau_x == (due > 3 && tick == 0 && !rst));
      if (WITNESS) assert (!(done && twice));

      assert (busy || !\core.u_job_timer.step );
      if (busy) assert (\core.u_job_timer.second == (cycle >= SECOND));
      if (busy) assert (\core.u_job_timer.first_step == (cycle == 0 || cycle == SECOND));
      if (busy && cycle == 0) assert (\core.u_job_timer.step );
      if (\core.u_job_timer.step ) assert (cycle < U || cycle >= SECOND && cycle <= SECOND + U);
      if (busy) assert (\core.u_job_timer.last_step == (cycle == U - 1 || cycle == SECOND + U));
      assert (busy == (due > 3));
      assert (\core.u_job_timer.finishing == (due == 2));
      assert (busy || \core.u_job_timer.iterated == (due == 3));
      if (busy) assert (cycle == tick && cycle < CYCLES && due == left * CYCLES + 3 - cycle);
    end
  end
endmodule

`default_nettype wire
