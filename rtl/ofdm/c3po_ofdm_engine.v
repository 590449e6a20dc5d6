// One engine: it decides for STEPS antennas in turn, each in a step of FFT cycles.
//   Z = w^H f;  z = IFFT(Z);  x = the phase nearest to z + keep x;  D = FFT(new x - old x);  h D
// The terms h D of an antenna come out in time for the R that the third antenna after it sees.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_ofdm_engine #(
    parameter integer U = 2,  // users
    parameter integer FFT = 64,  // the size of the FFT
    parameter integer SUBCARRIERS = 36,  // the bins that are used
    parameter integer STEPS = 2,  // its antennas, one for each step of a round
    parameter integer QUEUED_ROUNDS = 2,  // the most rounds whose phases wait for their next pass
    parameter integer HR_BITS = 8,  // bits of a part of H
    parameter integer HZ_BITS = 6,  // bits of a part of W
    parameter integer R_BITS = 12,  // bits of a part of the residual R
    parameter integer F_BITS = 6,  // bits of a part of f, which is r over its range
    parameter integer IFFT_BITS = 9,  // bits of a part of Z, and inside the inverse transform
    parameter integer IFFT_FRAC = 6,  // how many of those are after the point
    // Bits of a part of the change of x, and inside the forward transform
    parameter integer FFT_BITS = 11,
    parameter integer FFT_FRAC = 7,  // how many of those are after the point
    parameter integer D_BITS = 8,  // bits of a part of D, the change of x on a subcarrier
    parameter integer TWIDDLE_BITS = 7,  // bits of a part of a twiddle factor
    parameter integer TWIDDLE_FRAC = 6,  // how many of those are after the point
    parameter integer F_DROP = 3,  // low bits that R loses to become f, in the later passes
    parameter integer FIRST_DROP = 0,  // so many more in the first pass
    parameter integer Z_DROP = 2,  // low bits that w^H f loses to become Z
    parameter integer D_DROP = 3,  // low bits that the forward transform's result loses to become D
    parameter integer TERM_DROP = 4,  // low bits that h D loses to become a term
    parameter integer R_TIME = 9,  // cycles from the end of `restart` to the first position of `r`
    parameter integer TRANSFORM_CYCLES = 81  // the latency of c3po_fft
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire rst,  // synchronous reset, active high
    input wire restart,  // high while the ring is empty; all times count from its end

    // From time 0, for a round
    input wire valid,  // the station holds an OFDM symbol
    input wire first_pass,  // that is in its first pass
    input wire last_pass,  // it is in its last
    input wire bank,  // the bank of its channel
    input wire [17:0] keep,  // as c3po_choose takes it

    // One antenna's entries on one subcarrier, for all users. c3po_ofdm_channels describes them
    input wire write,  // they are to be stored
    input wire [$clog2(STEPS*SUBCARRIERS):0] write_address,  // as c3po_columns_store takes it
    input wire [U*2*HR_BITS-1:0] write_h,  // of H
    input wire [U*2*HZ_BITS-1:0] write_w,  // of W

    input wire [U*2*R_BITS-1:0] r,  // R on one subcarrier, from the engine's station
    input wire [U*4-1:0] allowed,  // the signs that f may have; see c3po_residual
    // h D for all users, for a station; see c3po_terms
    output wire [U*2*(D_BITS+HR_BITS-TERM_DROP):0] terms,

    output wire [2:0] phase,  // of the samples in bit-reversed order, with the odd ones negated
    output wire is_final  // that phase is of the last pass, and is to be sent
);
  localparam integer STAGES = $clog2(FFT), ROUND = STEPS * FFT, TIME_BITS = $clog2(ROUND);
  localparam integer Z_BITS = IFFT_BITS + 3 - IFFT_FRAC + 5;
  // When the first position is at each of these. The terms are due two cycles before their R.
  localparam integer GATHERED = R_TIME + 8 + $clog2(U), Z_TIME = GATHERED + TRANSFORM_CYCLES;
  localparam integer DECIDED = Z_TIME + 6, TERMS = R_TIME + 3 * FFT - 2;
  localparam integer BIN_TIME = TERMS - 7, CHANGED = BIN_TIME - TRANSFORM_CYCLES;

  // Each part takes its copy of what the round is, in the cycle before it needs that.
  localparam integer FOR_F = R_TIME - 1, FOR_CHOOSING = Z_TIME - 4, FOR_KEEP = Z_TIME - 1;
  wire [TIME_BITS-1:0] now;
  reg f_first, z_valid, z_first, z_last, z_bank;
  reg [17:0] z_keep;
  c3po_ring_time #(
      .PERIOD(ROUND)
  ) u_now (
      .clk(clk),
      .restart(restart),
      .count(now)
  );
  always @(posedge clk) begin
    if (now == FOR_F[TIME_BITS-1:0]) f_first <= first_pass;
    if (now == FOR_CHOOSING[TIME_BITS-1:0])
      {z_valid, z_first, z_last, z_bank} <= {valid, first_pass, last_pass, bank};
    if (now == FOR_KEEP[TIME_BITS-1:0]) z_keep <= keep;
    if (rst) z_valid <= 1'b0;
  end

  wire [U*2*HZ_BITS-1:0] w;
  wire [U*2*HR_BITS-1:0] h;
  c3po_columns_store #(
      .FFT(FFT),
      .SUBCARRIERS(SUBCARRIERS),
      .STEPS(STEPS),
      .BITS(U * 2 * HZ_BITS),
      .DELAY(R_TIME + 4)
  ) u_w (
      .clk(clk),
      .restart(restart),
      .write(write),
      .write_address(write_address),
      .write_column(write_w),
      .bank(bank),
      .column(w)
  );
  c3po_columns_store #(
      .FFT(FFT),
      .SUBCARRIERS(SUBCARRIERS),
      .STEPS(STEPS),
      .BITS(U * 2 * HR_BITS),
      .DELAY(BIN_TIME + 3)
  ) u_h (
      .clk(clk),
      .restart(restart),
      .write(write),
      .write_address(write_address),
      .write_column(write_h),
      .bank(z_bank),
      .column(h)
  );

  wire [2*IFFT_BITS-1:0] Z;
  wire [2*(IFFT_BITS+3)-1:0] fine_z;
  wire [2*Z_BITS-1:0] z;
  wire unused_flag;  // a z that saturates only loses a little of its phase
  c3po_steer #(
      .U(U),
      .R_BITS(R_BITS),
      .HZ_BITS(HZ_BITS),
      .F_BITS(F_BITS),
      .F_DROP(F_DROP),
      .FIRST_DROP(FIRST_DROP),
      .Z_BITS(IFFT_BITS),
      .Z_DROP(Z_DROP)
  ) u_steer (
      .clk(clk),
      .first_pass(f_first),
      .r(r),
      .allowed(allowed),
      .w(w),
      .Z(Z)
  );
  c3po_fft #(
      .STAGES(STAGES),
      .INVERSE(1),
      .BITS(IFFT_BITS),
      .TWIDDLE_BITS(TWIDDLE_BITS),
      .TWIDDLE_FRAC(TWIDDLE_FRAC),
      .DELAY(GATHERED)
  ) u_inverse (
      .clk(clk),
      .restart(restart),
      .in(Z),
      .out(fine_z),
      .flagged(unused_flag)
  );
  c3po_floor_saturate #(
      .IN_BITS(IFFT_BITS + 3),
      .DROP(IFFT_FRAC - 5),
      .OUT_BITS(Z_BITS)
  ) u_z (
      .in (fine_z),
      .out(z)
  );

  wire [2:0] old_phase, waited_phase, waited_old_phase;
  wire has_old, waited_has_old;
  c3po_choose #(
      .Z_BITS(Z_BITS),
      .DEPTH (QUEUED_ROUNDS * ROUND)
  ) u_choose (
      .clk(clk),
      .rst(rst),
      .valid(z_valid),
      .first_pass(z_first),
      .last_pass(z_last),
      .keep(z_keep),
      .z(z),
      .phase(phase),
      .old_phase(old_phase),
      .has_old(has_old),
      .is_final(is_final)
  );
  // The way round takes a little over two steps. It is made up to three where the data is narrowest.
  c3po_delay_auto #(
      .BITS  (7),
      .CYCLES(CHANGED - 2 - DECIDED)
  ) u_wait (
      .clk(clk),
      .in ({phase, old_phase, has_old}),
      .out({waited_phase, waited_old_phase, waited_has_old})
  );

  wire [2*FFT_BITS-1:0] change;
  wire [2*(FFT_BITS+3)-1:0] bin;
  wire bin_flag;
  c3po_change #(
      .BITS(FFT_BITS),
      .FRAC(FFT_FRAC)
  ) u_change (
      .clk(clk),
      .phase(waited_phase),
      .old_phase(waited_old_phase),
      .has_old(waited_has_old),
      .change(change)
  );
  c3po_fft #(
      .STAGES(STAGES),
      .INVERSE(0),
      .BITS(FFT_BITS),
      .TWIDDLE_BITS(TWIDDLE_BITS),
      .TWIDDLE_FRAC(TWIDDLE_FRAC),
      .DELAY(CHANGED)
  ) u_forward (
      .clk(clk),
      .restart(restart),
      .in(change),
      .out(bin),
      .flagged(bin_flag)
  );
  c3po_terms #(
      .U(U),
      .BIN_BITS(FFT_BITS + 3),
      .D_DROP(D_DROP),
      .D_BITS(D_BITS),
      .HR_BITS(HR_BITS),
      .TERM_DROP(TERM_DROP)
  ) u_terms (
      .clk(clk),
      .bin(bin),
      .flagged(bin_flag),
      .h(h),
      .terms(terms)
  );
endmodule

`default_nettype wire
