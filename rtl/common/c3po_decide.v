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
  reg [2:0] old;
  integer n;
  always @* begin
    {z, old} = 0;
    for (n = 0; n < COUNT; n = n + 1)
    {z, old} = {z, old} | {zs[n*2*Z_BITS+:2*Z_BITS], old_phases[n*3+:3]};
  end
  c3po_delay #(
      .BITS  (3),
      .CYCLES(5)
  ) u_old (
      .clk(clk),
      .in (old),
      .out(old_phase)
  );

  genvar part;
  generate
    for (part = 0; part < 2; part = part + 1) begin : g_part
      // A part of x is the sine of this many eighths of a turn.
      wire [2:0] angle = part == 0 ? old + 3'd2 : old;
      wire pulled = REVISES != 0 && angle[1:0] != 2'b00;
      wire [KEEP_BITS-1:0] length = old[0] ? keep[KEEP_BITS+:KEEP_BITS] : keep[0+:KEEP_BITS];
      reg [Z_BITS-1:0] own;
      reg [KEEP_BITS-1:0] pull;
      reg minus;
      reg [BITS-1:0] sum;
      reg [BITS-2:0] size, same;
      reg [BITS+1:0] sevenfold;
      reg [2:0] negative;
      wire [BITS:0] wide = {{(BITS + 1 - Z_BITS) {own[Z_BITS-1]}}, own};
      wire unused_sign = wide[BITS];
      always @(posedge clk) begin
        own <= z[part*Z_BITS+:Z_BITS];
        pull <= pulled ? length : {KEEP_BITS{1'b0}};
        minus <= REVISES != 0 && angle[2];
        sum <= wide[BITS-1:0] + ({{(BITS - KEEP_BITS) {1'b0}}, pull} ^ {BITS{minus}}) +
            {{(BITS - 1) {1'b0}}, minus};
        size <= sum[BITS-2:0] ^ {(BITS - 1) {sum[BITS-1]}};
        same <= size;
        sevenfold <= {size, 3'b000} - {3'b000, size};
        negative <= {negative[1:0], sum[BITS-1]};
      end
    end
  endgenerate

  // 7/16 stands for tan(22.5 degrees).
  reg flat, steep;
  always @(posedge clk) begin
    flat  <= {g_part[1].same, 4'b0000} < {1'b0, g_part[0].sevenfold};
    steep <= {g_part[0].same, 4'b0000} < {1'b0, g_part[1].sevenfold};
  end
  wire left = g_part[0].negative[2], below = g_part[1].negative[2];
  assign phase = flat ? {left, 2'b00} : steep ? {below, 2'b10} : {below, left ^ below, 1'b1};
endmodule

`default_nettype wire
