// Replays pins.txt on c3po_top, and prints "mismatch CYCLE" or "equal CYCLES". An X ends it with
// neither, because a two-state simulator might not have noticed that fault.
module c3po_replay #(
    parameter integer INPUTS  = 1,
    parameter integer OUTPUTS = 1
) (
    input wire tick  // the clock from c3po_replay.cpp
);
`ifdef VERILATOR
  wire clk = tick;
`else
  reg clk = 0;
  always #1 clk = !clk;
`endif
  reg [INPUTS-1:0] given, next;
  reg [OUTPUTS-1:0] expected, mask;
  wire [OUTPUTS-1:0] actual;
  reg [15:0] fault;
  c3po_top dut (  /* @LINKS@ */);

  initial given = 0;
  integer file, cycle = 0;
  initial begin
    file = $fopen("pins.txt", "r");
    if (!$value$plusargs("fault=%d", fault)) fault = 0;
  end

  always @(posedge clk) begin
    if ($fscanf(file, "%h %h %h", next, expected, mask) != 3) begin
      $display("equal %0d", cycle);
      $finish;
    end
    given <= next;
    cycle <= cycle + 1;
    if (cycle % 1024 == 1023) $display(".");
    if (cycle % 1024 == 1023) $fflush;
  end

  always @(negedge clk) begin
    if (cycle != 0 && ((actual ^ expected) & mask) !== 0) begin
      if (|((actual ^ expected) & mask) === 1'b1) $display("mismatch %0d", cycle - 1);
      $finish;
    end
  end
endmodule
