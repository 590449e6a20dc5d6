// For any inputs after a reset: a job of c3po_mrtq that is not reset ends U + 2 cycles after it
// starts.
`default_nettype none

module c3po_mrtq_proof;
  // @DESIGN@
  parameter integer ERROR = 0;  // added to the formula, so the proof must fail
  parameter integer WITNESS = 0;  // claims that no job ends, so it must fail
  localparam integer CYCLES = U + 2 + ERROR;

  (* hierconn *) wire [$clog2(U)-1:0] \core.row ;
  (* hierconn *) wire \core.last_read ;
  (* hierconn *) wire \core.finish ;

  reg was_reset = 0;
  reg [7:0] due = 0;
  always @(posedge clk) begin
    was_reset <= was_reset || rst;
    due <= rst ? 0 : start && ready ? CYCLES : due == 0 ? 0 : due - 1;
  end

  always @* begin
    if (was_reset) begin
      assert (done == (due == 1));
      assert (ready == (due <= 1));
      if (WITNESS) assert (!done);

      assert (due <= CYCLES);
      assert ({\core.last_read , \core.finish } == {due == 3, due == 2});
      assert (\core.row == (due > 3 ? CYCLES + 1 - due : 0));
    end
  end
endmodule

`default_nettype wire
