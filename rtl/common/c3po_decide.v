// The phase nearest to z + keep x, five cycles after z, where x is the point of the old phase.
// COUNT antennas take turns, and their inputs are 0 between turns.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_decide #(
    parameter integer COUNT = 2,  // the antennas that share this unit
    parameter integer Z_BITS = 13,  // bits of a part of z
    parameter integer KEEP_BITS = 9,  // of keep, which is unsigned
    parameter integer REVISES = 1  // 0 in the first pass, which has no old phase
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire [COUNT*2*Z_BITS-1:0] zs,  // z of each antenna, {im, re}
    input wire [COUNT*3-1:0] old_phases,  // each antenna's phase in the pass before
    input wire [2*KEEP_BITS-1:0] keep,  // {for a part of a diagonal, for an axis}
    output wire [2:0] phase,  // the new one, of the antenna whose turn it was
    output wire [2:0] old_phase  // that antenna's old one, with `phase`
);
  localparam integer BITS = (Z_BITS > KEEP_BITS ? Z_BITS : KEEP_BITS + 1) + REVISES;

  reg [2*Z_BITS-1:0] z;
  reg [2:0] its_old_phase;
  integer n;
  always @* begin
    {z, its_old_phase} = 0;
    for (n = 0; n < COUNT; n = n + 1)
    {z, its_old_phase} = {z, its_old_phase} | {zs[n*2*Z_BITS+:2*Z_BITS], old_phases[n*3+:3]};
  end
  c3po_delay_registers #(
      .BITS  (3),
      .CYCLES(5)
  ) u_old (
      .clk(clk),
      .in (its_old_phase),
      .out(old_phase)
  );

  genvar part;
  generate
    for (part = 0; part < 2; part = part + 1) begin : g_part
      // A part of x is the sine of this many eighths of a turn.
      wire [2:0] angle = part == 0 ? its_old_phase + 3'd2 : its_old_phase;
      wire has_keep_x = REVISES != 0 && angle[1:0] != 2'b00;
      wire [KEEP_BITS-1:0]
          length = its_old_phase[0] ? keep[KEEP_BITS+:KEEP_BITS] : keep[0+:KEEP_BITS];
      reg [Z_BITS-1:0] z_part;
      reg [KEEP_BITS-1:0] keep_x;
      reg subtracts;
      reg [BITS-1:0] sum;
      reg [BITS-2:0] magnitude, held_magnitude;
      reg [BITS+1:0] sevenfold;
      reg [2:0] negative;
      wire [BITS:0] wide_z = {{(BITS + 1 - Z_BITS) {z_part[Z_BITS-1]}}, z_part};
      wire unused_sign = wide_z[BITS];
      always @(posedge clk) begin
        z_part <= z[part*Z_BITS+:Z_BITS];
        keep_x <= has_keep_x ? length : {KEEP_BITS{1'b0}};
        subtracts <= REVISES != 0 && angle[2];
        sum <= wide_z[BITS-1:0] + ({{(BITS - KEEP_BITS) {1'b0}}, keep_x} ^ {BITS{subtracts}}) +
            {{(BITS - 1) {1'b0}}, subtracts};
        magnitude <= sum[BITS-2:0] ^ {(BITS - 1) {sum[BITS-1]}};
        held_magnitude <= magnitude;
        sevenfold <= {magnitude, 3'b000} - {3'b000, magnitude};
        negative <= {negative[1:0], sum[BITS-1]};
      end
    end
  endgenerate

  // 7/16 stands for tan(22.5 degrees).
  reg near_real, near_imaginary;
  always @(posedge clk) begin
    near_real <= {g_part[1].held_magnitude, 4'b0000} < {1'b0, g_part[0].sevenfold};
    near_imaginary <= {g_part[0].held_magnitude, 4'b0000} < {1'b0, g_part[1].sevenfold};
  end
  wire left = g_part[0].negative[2], below = g_part[1].negative[2];
  assign phase = near_real ? {left, 2'b00} :
      near_imaginary ? {below, 2'b10} : {below, left ^ below, 1'b1};
endmodule

`default_nettype wire
