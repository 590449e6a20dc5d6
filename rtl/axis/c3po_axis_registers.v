// The settings of c3po_axis, behind c3po_shell. golden/c3po/designs/axis/registers.py defines the
// map, and the regression holds this module to it. A write that would change the schedule under a
// vector in flight, or that holds an illegal count, changes nothing and is not accepted.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_axis_registers (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire rst,  // synchronous reset, active high

    input wire writing,  // c3po_shell takes a write in this cycle
    input wire [4:0] written,  // the word address of that write
    input wire [31:0] wdata,  // the word that is written
    input wire [3:0] wstrb,  // a bit for each of its bytes that counts
    output wire accept,  // the write is to one of these registers, and is allowed
    input wire [4:0] read,  // the word address that is being read
    output wire [31:0] word,  // the register at that address, or 0 if it is not here

    input wire busy,  // a vector is in flight, so the schedule must not change
    output reg paused,  // INTAKE.PAUSE
    output reg [4:0] iterations,  // CONTROL.ITERATIONS
    output reg [1:0] first_x,  // CONTROL.FIRST_X
    output reg real_only,  // CONTROL.REAL_ONLY
    input wire [3:0] iteration,  // the one whose STEP is wanted
    output wire [5:0] tau,  // of that iteration, in eighths
    output wire [3:0] rho  // of that iteration, in quarters
);
  localparam [4:0] CONTROL = 3, INTAKE = 4;  // STEP is 16 up

  reg [16*6-1:0] taus;
  reg [16*4-1:0] rhos;
  assign tau = taus[iteration*6+:6];
  assign rho = rhos[iteration*4+:4];

  wire [21:0] unused_bits = {wdata[31:17], wdata[15:12], wdata[7:6], wstrb[3]};
  wire legal_count = !wstrb[0] || wdata[4:0] != 5'd0 && wdata[4:0] <= 5'd16;
  wire set_control = writing && !busy && written == CONTROL && legal_count;
  wire set_step = writing && !busy && written[4];
  wire set_intake = writing && written == INTAKE;
  assign accept = set_control || set_step || set_intake;

  wire [31:0] control = {15'd0, real_only, 6'd0, first_x, 3'd0, iterations};
  wire [31:0] step = {20'd0, rhos[read[3:0]*4+:4], 2'd0, taus[read[3:0]*6+:6]};
  wire [31:0] intake = {1'b1, 30'd0, paused};
  assign word = read[4] ? step : read == CONTROL ? control : read == INTAKE ? intake : 32'd0;

  integer t;
  always @(posedge clk) begin
    if (set_control && wstrb[0]) iterations <= wdata[4:0];
    if (set_control && wstrb[1]) first_x <= wdata[9:8];
    if (set_control && wstrb[2]) real_only <= wdata[16];
    if (set_intake && wstrb[0]) paused <= wdata[0];
    for (t = 0; t < 16; t = t + 1) begin
      if (set_step && written[3:0] == t[3:0] && wstrb[0]) taus[t*6+:6] <= wdata[5:0];
      if (set_step && written[3:0] == t[3:0] && wstrb[1]) rhos[t*4+:4] <= wdata[11:8];
    end
    if (rst) begin
      paused <= 1'b0;
      {iterations, first_x, real_only} <= {5'd9, 2'd3, 1'b0};
      {taus, rhos} <= {{16{6'd8}}, {16{4'd5}}};
    end
  end
endmodule

`default_nettype wire
