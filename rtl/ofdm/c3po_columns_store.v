// One engine's columns of H or of W, in two banks. In each round it reads a bank from end to end, so
// `column` has all users' entries for one antenna after the other, subcarrier by subcarrier.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_columns_store #(
    parameter integer FFT = 64,  // positions in a step
    parameter integer SUBCARRIERS = 36,  // the bins that are used
    parameter integer STEPS = 2,  // in a round: the engine's antennas
    parameter integer BITS = 16,  // of all users' entries
    parameter integer DELAY = 5  // cycles from the end of `restart` to the first `column`
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire restart,  // high while the ring is empty; times count from its end

    input wire write,  // store one antenna's entries on one subcarrier
    // {step SUBCARRIERS + subcarrier, bank}
    input wire [$clog2(STEPS*SUBCARRIERS):0] write_address,
    input wire [BITS-1:0] write_column,  // the entries, user 0 lowest

    input wire bank,  // for the round to come; it is taken four cycles before that position
    output reg [BITS-1:0] column  // the entries for this step and position
);
  localparam integer ENTRIES = STEPS * SUBCARRIERS;

  wire begins, unused_used;
  wire [$clog2(ENTRIES)-1:0] index;
  wire [BITS-1:0] entry;
  reg read_bank;
  c3po_band #(
      .FFT(FFT),
      .SUBCARRIERS(SUBCARRIERS),
      .STEPS(STEPS),
      .ENTRIES(ENTRIES),
      .DELAY(DELAY - 3)
  ) u_band (
      .clk(clk),
      .restart(restart),
      .begins(begins),
      .used(unused_used),
      .index(index)
  );
  c3po_deep_memory #(
      .DEPTH(2 * ENTRIES),
      .BITS (BITS)
  ) u_memory (
      .clk(clk),
      .write(write),
      .write_address(write_address),
      .write_entry(write_column),
      .read_address({index, read_bank}),
      .entry(entry)
  );
  always @(posedge clk) begin
    if (begins) read_bank <= bank;
    column <= entry;
  end
endmodule

`default_nettype wire
