// One stage of a pass: antennas INDEX, INDEX + STAGES, ... choose their phases from the same f, and
// correct r. A vector flows through a user a cycle, never stalls, and leaves U + 15 + ANTENNAS
// cycles later. Each antenna works one cycle behind the one before, so that they can share a
// c3po_decide and r passes their adders in turn. Nothing is reset: `first` renews all state.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_stage #(
    parameter integer B = 32,  // antennas
    parameter integer U = 16,  // users
    parameter integer STAGES = 16,  // in the pass
    parameter integer INDEX = 0,  // of this stage among them, from 0
    parameter integer REVISES = 1,  // 0 in the first pass, which has no old phases
    parameter integer ADDRESS_BITS = 5,  // of an address {bank, user}
    parameter integer HR_BITS = 8,  // bits of a part of h, for the update of r
    parameter integer HZ_BITS = 6,  // bits of a part of h or w, for z
    parameter integer R_BITS = 11,  // bits of a part of the residual r
    parameter integer F_BITS = 6,  // bits of a part of f, which is r over its range
    parameter integer F_DROP = 3,  // low bits that r loses to become f
    parameter integer Z_DROP = 3,  // low bits that h^H f loses to become z
    parameter integer KEEP_BITS = 9  // of keep, which is unsigned
) (
    input wire clk,  // the clock; everything happens at its rising edge

    // A beat of H or W on its way through the stages:
    // {it is for z, it is for r, column, {bank, user}, a word from c3po_entry for each lane}
    input  wire [$clog2(U)+ADDRESS_BITS+(B/U)*(2*HZ_BITS+4*HR_BITS)+1:0] write_in,
    // The same, a cycle later
    output reg  [$clog2(U)+ADDRESS_BITS+(B/U)*(2*HZ_BITS+4*HR_BITS)+1:0] write,

    // A vector that enters, one user in each cycle
    input wire first_in,  // this is user 0
    input wire [ADDRESS_BITS-1:0] address_in,  // {bank, user}
    input wire [2*R_BITS-1:0] r_in,  // the user's residual {im, re}
    input wire saturated_in,  // it has saturated on its way here
    input wire [3:0] allowed_in,  // the signs that f may have: {im < 0, im > 0, re < 0, re > 0}
    // A beat of the vector's phases, laid out as on the output stream
    input wire [(B/U)*3-1:0] phases_in,
    input wire ends_frame_in,  // the vector is the last of its frame
    input wire [2*KEEP_BITS-1:0] keep_in,  // {for a part of a diagonal, for an axis}

    // The same vector as it leaves
    output wire first,  // this is user 0
    output wire [ADDRESS_BITS-1:0] address,  // {bank, user}
    output wire [2*R_BITS-1:0] r,  // the residual, with the updates of this stage's antennas
    output wire saturated,  // it has saturated here or earlier
    output wire [3:0] allowed,  // the signs that f may have
    output wire [(B/U)*3-1:0] phases,  // the beat, with the new phases of this stage's antennas
    output wire ends_frame,  // the vector is the last of its frame
    output reg [2*KEEP_BITS-1:0] keep  // the vector's keep, for the next stage
);
  localparam integer LANES = B / U, BEAT = LANES * 3, ENTRY = 2 * HZ_BITS + 4 * HR_BITS;
  localparam integer ANTENNAS = (B - INDEX + STAGES - 1) / STAGES;
  localparam integer Z_BITS = HZ_BITS + F_BITS + $clog2(U) - Z_DROP;
  localparam integer SUM_BITS = $clog2((1 << R_BITS - 1) + (ANTENNAS << HR_BITS)) + 1;
  // The cycles after `first_in` in which these happen, for the first antenna.
  localparam integer READ = 3, CLEAR = 5, GATHERED = U + 6, DECIDED = U + 11, CORRECT = U + 14;
  localparam integer CYCLES = CORRECT + ANTENNAS + 1;

  // Bit n of `since_first` is high n cycles after a vector's user 0 came in.
  reg  [CYCLES-1:0] first_line;
  wire [  CYCLES:0] since_first = {first_line, first_in};
  always @(posedge clk) first_line <= since_first[CYCLES-1:0];
  assign first = since_first[CYCLES];

  wire write_for_z, write_for_r;
  wire [$clog2(U)-1:0] column;
  wire [ADDRESS_BITS-1:0] write_address;
  localparam integer PLACE = 2 + $clog2(U) + ADDRESS_BITS;
  assign {write_for_z, write_for_r, column, write_address} = write[LANES*ENTRY+:PLACE];
  always @(posedge clk) write <= write_in;

  // f, with the borrow that c3po_gather needs, and its address, for each antenna
  wire [F_BITS-1:0] f_re, f_im;
  c3po_round #(
      .IN_BITS(R_BITS),
      .DROP(F_DROP),
      .OUT_BITS(F_BITS)
  ) u_f (
      .clk(clk),
      .in(r_in),
      .enable({allowed_in[{1'b1, r_in[2*R_BITS-1]}], allowed_in[{1'b0, r_in[R_BITS-1]}]}),
      .out({f_im, f_re})
  );
  reg [(ANTENNAS+1)*2*F_BITS-1:0] f_line;
  reg [(READ+ANTENNAS-1)*ADDRESS_BITS-1:0] gather_addresses;
  always @(posedge clk) begin
    f_line <= {f_line[ANTENNAS*2*F_BITS-1:0], f_re - {{(F_BITS - 1) {1'b0}}, f_im[F_BITS-1]}, f_im};
    gather_addresses <= {gather_addresses[(READ+ANTENNAS-2)*ADDRESS_BITS-1:0], address_in};
  end

  // What waits for the decision. The marks are {saturated, allowed, ends_frame}.
  wire [ADDRESS_BITS-1:0] due_address;
  wire [2*R_BITS-1:0] due_r, waited_r;
  wire [5:0] due_marks;
  wire was_saturated;
  wire [4:0] last_marks;
  reg [(CYCLES-DECIDED)*ADDRESS_BITS-1:0] address_line;
  wire [(CYCLES-DECIDED+1)*ADDRESS_BITS-1:0] address_taps = {address_line, due_address};
  c3po_delay_ram #(
      .BITS  (ADDRESS_BITS + 2 * R_BITS + 6),
      .CYCLES(DECIDED)
  ) u_wait (
      .clk(clk),
      .in ({address_in, r_in, saturated_in, allowed_in, ends_frame_in}),
      .out({due_address, due_r, due_marks})
  );
  c3po_delay_registers #(
      .BITS  (2 * R_BITS),
      .CYCLES(CORRECT - DECIDED)
  ) u_r (
      .clk(clk),
      .in (due_r),
      .out(waited_r)
  );
  c3po_delay_registers #(
      .BITS  (6),
      .CYCLES(CYCLES - DECIDED - 1)
  ) u_marks (
      .clk(clk),
      .in (due_marks),
      .out({was_saturated, last_marks})
  );
  c3po_delay_registers #(
      .BITS(5)
  ) u_last_marks (
      .clk(clk),
      .in (last_marks),
      .out({allowed, ends_frame})
  );
  always @(posedge clk) address_line <= address_taps[(CYCLES-DECIDED)*ADDRESS_BITS-1:0];
  assign address = address_taps[(CYCLES-DECIDED)*ADDRESS_BITS+:ADDRESS_BITS];

  // keep changes only every U cycles, so it moves on as seldom: move n is at KEEP_TIME + n U.
  localparam integer KEEP_TIME = (GATHERED - 1) % U, KEEP_MOVES = (CYCLES - 2 - KEEP_TIME) / U + 1;
  reg [KEEP_MOVES*2*KEEP_BITS-1:0] keep_line;
  wire [(KEEP_MOVES+1)*2*KEEP_BITS-1:0] keep_taps = {keep_line, keep_in};
  integer n;
  always @(posedge clk) begin
    for (n = 0; n < KEEP_MOVES; n = n + 1)
    if (since_first[KEEP_TIME+n*U])
      keep_line[n*2*KEEP_BITS+:2*KEEP_BITS] <= keep_taps[n*2*KEEP_BITS+:2*KEEP_BITS];
    if (since_first[CYCLES-1]) keep <= keep_taps[KEEP_MOVES*2*KEEP_BITS+:2*KEEP_BITS];
  end

  // Where the phase of the stage's antenna i is in the line of beats, `cycle` cycles into its work.
  function integer place(input integer i, input integer cycle);
    place = (cycle + i - (INDEX + i * STAGES) / LANES) * BEAT + (INDEX + i * STAGES) % LANES * 3;
  endfunction

  localparam integer UNITS = (ANTENNAS + U - 1) / U;
  wire [ANTENNAS*2*Z_BITS-1:0] gathered;
  wire [ANTENNAS*3-1:0] old_phases;
  wire [UNITS*3-1:0] decided, decided_from;
  wire [(ANTENNAS+1)*2*SUM_BITS-1:0] sums;
  reg [CYCLES*BEAT-1:0] phase_line;
  wire [(CYCLES+1)*BEAT-1:0] phase_taps = {phase_line, phases_in};
  integer a;
  always @(posedge clk) begin
    phase_line <= phase_taps[CYCLES*BEAT-1:0];
    for (a = 0; a < ANTENNAS; a = a + 1)
    if (since_first[DECIDED+a]) phase_line[place(a, DECIDED)+:3] <= decided[a/U*3+:3];
  end
  assign phases = phase_taps[CYCLES*BEAT+:BEAT];

  c3po_floor_saturate #(
      .IN_BITS (R_BITS),
      .OUT_BITS(SUM_BITS)
  ) u_widen (
      .in (waited_r),
      .out(sums[0+:2*SUM_BITS])
  );
  c3po_saturate_flagged #(
      .SUM_BITS(SUM_BITS),
      .R_BITS  (R_BITS)
  ) u_clip (
      .clk(clk),
      .sum(sums[ANTENNAS*2*SUM_BITS+:2*SUM_BITS]),
      .saturated_in(was_saturated),
      .r(r),
      .saturated(saturated)
  );

  genvar i, unit;
  generate
    for (unit = 0; unit < UNITS; unit = unit + 1) begin : g_unit
      localparam integer COUNT = ANTENNAS - unit * U < U ? ANTENNAS - unit * U : U;
      c3po_decide #(
          .COUNT(COUNT),
          .Z_BITS(Z_BITS),
          .KEEP_BITS(KEEP_BITS),
          .REVISES(REVISES)
      ) u_decide (
          .clk(clk),
          .zs(gathered[unit*U*2*Z_BITS+:COUNT*2*Z_BITS]),
          .old_phases(old_phases[unit*U*3+:COUNT*3]),
          .keep(keep_line[((GATHERED-1)/U+unit)*2*KEEP_BITS+:2*KEEP_BITS]),
          .phase(decided[unit*3+:3]),
          .old_phase(decided_from[unit*3+:3])
      );
    end

    for (i = 0; i < ANTENNAS; i = i + 1) begin : g_antenna
      localparam integer ANTENNA = INDEX + i * STAGES, COLUMN = ANTENNA / LANES;
      localparam integer OLD = place(i, GATHERED);
      wire in_its_column = column == COLUMN[$clog2(U)-1:0];
      wire [ENTRY-1:0] entry = write[ANTENNA%LANES*ENTRY+:ENTRY];
      wire has_old = REVISES != 0 && since_first[GATHERED+i];
      assign old_phases[i*3+:3] = has_old ? phase_taps[OLD+:3] : 3'd0;

      c3po_gather #(
          .U(U),
          .ADDRESS_BITS(ADDRESS_BITS),
          .HZ_BITS(HZ_BITS),
          .F_BITS(F_BITS),
          .Z_BITS(Z_BITS)
      ) u_gather (
          .clk(clk),
          .write(write_for_z && in_its_column),
          .write_address(write_address),
          .write_entry(entry[4*HR_BITS+:2*HZ_BITS]),
          .address(gather_addresses[(READ+i-1)*ADDRESS_BITS+:ADDRESS_BITS]),
          .f(f_line[(i+1)*2*F_BITS+:2*F_BITS]),
          .clear(since_first[CLEAR+i]),
          .last(since_first[CLEAR+U+i]),
          .z(gathered[i*2*Z_BITS+:2*Z_BITS])
      );
      c3po_correct #(
          .ADDRESS_BITS(ADDRESS_BITS),
          .HR_BITS(HR_BITS),
          .SUM_BITS(SUM_BITS),
          .REVISES(REVISES)
      ) u_correct (
          .clk(clk),
          .write(write_for_r && in_its_column),
          .write_address(write_address),
          .write_entry(entry[0+:4*HR_BITS]),
          .take(since_first[DECIDED+i]),
          .phase(decided[i/U*3+:3]),
          .old_phase(decided_from[i/U*3+:3]),
          .address(address_taps[i*ADDRESS_BITS+:ADDRESS_BITS]),
          .sum_in(sums[i*2*SUM_BITS+:2*SUM_BITS]),
          .sum(sums[(i+1)*2*SUM_BITS+:2*SUM_BITS])
      );
    end
  endgenerate
endmodule

`default_nettype wire
