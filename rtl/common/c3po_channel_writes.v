// Turns each beat of a flat channel into a write to the memory of its row, one cycle later.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_channel_writes #(
    parameter integer B = 32,  // antennas
    parameter integer U = 16,  // users
    parameter integer ROWS = 16,  // in a frame
    parameter integer H_BITS = 8,  // bits of a part of an entry, as it is stored
    parameter integer BANK_BITS = 1  // there are 2^BANK_BITS banks for channels
) (
    input wire clk,  // the clock; everything happens at its rising edge

    input wire [(B/U)*32-1:0] tdata,  // B/U entries {im, re}, 16 bits a part
    input wire storing,  // they belong at `row` and `address`
    input wire [$clog2(ROWS+1)-1:0] row,  // of the frame
    input wire [BANK_BITS+$clog2(U)-1:0] address,  // {bank, column}

    output reg [ROWS-1:0] write,  // for each row: store the entries
    output reg [BANK_BITS+$clog2(U)-1:0] write_address,  // {bank, column}
    output reg [(B/U)*2*H_BITS-1:0] write_entries  // saturated to H_BITS
);
  wire [(B/U)*2*H_BITS-1:0] entries;
  c3po_floor_saturate #(
      .COUNT(B / U),
      .IN_BITS(16),
      .OUT_BITS(H_BITS)
  ) u_entries (
      .in (tdata),
      .out(entries)
  );

  always @(posedge clk) begin
    write <= {{(ROWS - 1) {1'b0}}, storing} << row;
    {write_address, write_entries} <= {address, entries};
  end
endmodule

`default_nettype wire
