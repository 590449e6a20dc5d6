// `out` is `in`, CYCLES cycles later, for any number of cycles. A long wait is in a RAM. That is slow
// to read, so a register follows it.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_delay_auto #(
    parameter integer BITS   = 8,  // of a value
    parameter integer CYCLES = 1   // 0 or more
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire [BITS-1:0] in,  // a value in every cycle
    output wire [BITS-1:0] out  // the value from CYCLES cycles ago
);
  localparam integer LEAST_IN_RAM = 8, LEAST_IN_BLOCK_RAM = 48;
  localparam integer AFTER_RAM = CYCLES < LEAST_IN_BLOCK_RAM ? 0 : 1;
  localparam integer IN_REGISTERS = CYCLES < LEAST_IN_RAM ? CYCLES : AFTER_RAM;

  wire [BITS-1:0] from_ram;
  wire unused_without_a_delay = clk;
  generate
    if (CYCLES > IN_REGISTERS) begin : g_ram
      c3po_delay_ram #(
          .BITS  (BITS),
          .CYCLES(CYCLES - IN_REGISTERS)
      ) u_ram (
          .clk(clk),
          .in (in),
          .out(from_ram)
      );
    end else begin : g_no_ram
      assign from_ram = in;
    end
    if (IN_REGISTERS > 0) begin : g_registers
      c3po_delay_registers #(
          .BITS  (BITS),
          .CYCLES(IN_REGISTERS)
      ) u_registers (
          .clk(clk),
          .in (from_ram),
          .out(out)
      );
    end else begin : g_no_registers
      assign out = from_ram;
    end
  endgenerate
endmodule

`default_nettype wire
