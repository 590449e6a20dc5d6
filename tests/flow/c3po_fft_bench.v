// Gives c3po_fft the words of in.mem, and writes {flagged, out} to out.txt from LATENCY cycles on.
module c3po_fft_bench;
  parameter integer STAGES = 6, INVERSE = 0, BITS = 11, TWIDDLE_FRAC = 6, WORDS = 64, LATENCY = 0;
  localparam integer DELAY = 5;

  reg clk = 0;
  always #1 clk = !clk;
  integer cycle = -3, file;
  always @(posedge clk) cycle <= cycle + 1;

  reg [2*BITS-1:0] words[0:WORDS-1];
  wire [2*BITS+5:0] out;
  wire flagged;
  c3po_fft #(STAGES, INVERSE, BITS, TWIDDLE_FRAC + 1, TWIDDLE_FRAC, DELAY) dut (
      clk, cycle < 0, words[cycle-DELAY], out, flagged
  );

  initial begin
    $readmemh("in.mem", words);
    file = $fopen("out.txt", "w");
    wait (cycle == DELAY + LATENCY);
    repeat (WORDS) @(negedge clk) $fdisplay(file, "%h", {flagged, out});
    $fclose(file);
    $finish;
  end
endmodule
