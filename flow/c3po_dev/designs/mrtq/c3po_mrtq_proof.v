// For any inputs after a reset: a job of c3po_mrtq that is not reset ends U + 2 cycles after it
// starts.
`default_nettype none

module c3po_mrtq_proof #(
    parameter integer B = 32,
    parameter integer U = 16,
    parameter integer ERROR = 0,  // added to the formula, so the proof must fail
    parameter integer WITNESS = 0  // claims that no job ends, so it must fail
) (
    input wire clk,
    input wire rst,
    input wire start
);
  localparam integer CYCLES = U + 2 + ERROR;

  wire ready, done;
  c3po_mrtq #(
      .B(B),
      .U(U)
  ) dut (
      .clk  (clk),
      .rst  (rst),
      .start(start),
      .ready(ready),
      .done (done)
  );
  (* hierconn *) wire [$clog2(U)-1:0] \dut.row ;
  (* hierconn *) wire \dut.last_read ;
  (* hierconn *) wire \dut.finish ;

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
      assert ({\dut.last_read , \dut.finish } == {due == 3, due == 2});
      assert (\dut.row == (due > 3 ? CYCLES + 1 - due : 0));
    end
  end
endmodule

`default_nettype wire
