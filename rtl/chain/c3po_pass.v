// One pass: r gains its step of the gain times s, in four cycles, and then goes through the stages.
// The pass's settings are stored with each bank of H, so a vector's address finds them.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_pass #(
    parameter integer B = 32,  // antennas
    parameter integer U = 16,  // users
    parameter integer STAGES = 16,  // in this pass
    parameter integer REVISES = 1,  // 0 in the first pass, which has no old phases
    parameter integer ADDRESS_BITS = 5,  // of an address {bank, user}
    parameter integer HR_BITS = 8,  // bits of a part of h, for the update of r
    parameter integer HZ_BITS = 6,  // bits of a part of h or w, for z
    parameter integer R_BITS = 11,  // bits of a part of the residual r
    parameter integer R_FRAC = 5,  // how many of those are after the point
    parameter integer F_BITS = 6,  // bits of a part of f, which is r over its range
    parameter integer F_DROP = 3,  // low bits that r loses to become f
    parameter integer Z_DROP = 3  // low bits that h^H f loses to become z
) (
    input wire clk,  // the clock; everything happens at its rising edge

    // As c3po_stage describes it
    input  wire [$clog2(U)+ADDRESS_BITS+(B/U)*(2*HZ_BITS+4*HR_BITS)+1:0] write_in,
    // The same, STAGES cycles later
    output wire [$clog2(U)+ADDRESS_BITS+(B/U)*(2*HZ_BITS+4*HR_BITS)+1:0] write,

    input wire store,  // a channel has ended, so keep its settings
    input wire [ADDRESS_BITS-$clog2(U)-1:0] store_bank,  // the bank of that channel
    input wire [27:0] settings,  // {signs only, keep, the gain less that of the pass before}

    // A vector that enters, one user in each cycle
    input wire [31:0] s,  // the user's symbol {im, re}, 16/12 a part
    input wire first_in,  // this is user 0
    input wire [ADDRESS_BITS-1:0] address_in,  // {bank, user}
    input wire [2*R_BITS-1:0] r_in,  // the user's residual {im, re}
    input wire saturated_in,  // it has saturated in an earlier pass
    input wire [(B/U)*3-1:0] phases_in,  // a beat of the vector's phases from the pass before
    input wire ends_frame_in,  // the vector is the last of its frame

    // The same vector as it leaves
    output wire first,  // this is user 0
    output wire [ADDRESS_BITS-1:0] address,  // {bank, user}
    output wire [2*R_BITS-1:0] r,  // the user's residual after this pass
    output wire saturated,  // it has saturated in this pass or an earlier one
    output wire [(B/U)*3-1:0] phases,  // a beat of the phases after this pass
    output wire ends_frame  // the vector is the last of its frame
);
  localparam integer BEAT = (B / U) * 3, KEEP_BITS = 9;
  localparam integer WRITE = 2 + $clog2(U) + ADDRESS_BITS + (B / U) * (2 * HZ_BITS + 4 * HR_BITS);
  // The gain has 7 fraction bits and s has 12.
  localparam integer STEP_DROP = 7 + 12 - R_FRAC, STEP_BITS = 34 - STEP_DROP;
  localparam integer SUM_BITS = (STEP_BITS > R_BITS ? STEP_BITS : R_BITS) + 1;
  localparam [7:0] ROOT_HALF = 181;  // with 8 fraction bits

  // Entry k of each is the input of stage k.
  wire [WRITE-1:0] writes[0:STAGES];
  wire firsts[0:STAGES], saturations[0:STAGES], frame_ends[0:STAGES];
  wire [ADDRESS_BITS-1:0] addresses[0:STAGES];
  wire [2*R_BITS-1:0] residuals[0:STAGES];
  wire [3:0] allowed_signs[0:STAGES];
  wire [BEAT-1:0] phase_beats[0:STAGES];
  wire [2*KEEP_BITS-1:0] keeps[0:STAGES];

  wire signs_only;
  wire [KEEP_BITS-1:0] keep;
  wire signed [17:0] gain;
  c3po_row_memory #(
      .ADDRESS_BITS(ADDRESS_BITS - $clog2(U)),
      .BITS(28)
  ) u_settings (
      .clk(clk),
      .write(store),
      .write_address(store_bank),
      .write_entry(settings),
      .read(1'b1),
      .read_address(address_in[ADDRESS_BITS-1:$clog2(U)]),
      .entry({signs_only, keep, gain})
  );

  wire [2*R_BITS-1:0] old_r;
  wire [2*SUM_BITS-1:0] wide_r;
  wire [3:0] allowed;
  wire was_saturated;
  reg [2*SUM_BITS-1:0] sum;
  c3po_delay_registers #(
      .BITS  (2 * R_BITS),
      .CYCLES(2)
  ) u_r (
      .clk(clk),
      .in (r_in),
      .out(old_r)
  );
  c3po_floor_saturate #(
      .IN_BITS (R_BITS),
      .OUT_BITS(SUM_BITS)
  ) u_widen (
      .in (old_r),
      .out(wide_r)
  );

  genvar part, k;
  generate
    for (part = 0; part < 2; part = part + 1) begin : g_part
      reg signed [15:0] symbol;
      reg signed [33:0] step;
      wire [STEP_DROP-1:0] unused_fraction = step[STEP_DROP-1:0];
      assign allowed[2*part+:2] = {symbol < 0, symbol > 0} | {2{!signs_only}};
      always @(posedge clk) begin
        symbol <= s[16*part+:16];
        step <= gain * symbol;
        sum[part*SUM_BITS+:SUM_BITS] <= wide_r[part*SUM_BITS+:SUM_BITS] +
            {{(SUM_BITS - STEP_BITS) {step[33]}}, step[33:STEP_DROP]};
      end
    end

    for (k = 0; k < STAGES; k = k + 1) begin : g_stage
      c3po_stage #(
          .B(B),
          .U(U),
          .STAGES(STAGES),
          .INDEX(k),
          .REVISES(REVISES),
          .ADDRESS_BITS(ADDRESS_BITS),
          .HR_BITS(HR_BITS),
          .HZ_BITS(HZ_BITS),
          .R_BITS(R_BITS),
          .F_BITS(F_BITS),
          .F_DROP(F_DROP),
          .Z_DROP(Z_DROP),
          .KEEP_BITS(KEEP_BITS)
      ) u_stage (
          .clk(clk),
          .write_in(writes[k]),
          .write(writes[k+1]),
          .first_in(firsts[k]),
          .address_in(addresses[k]),
          .r_in(residuals[k]),
          .saturated_in(saturations[k]),
          .allowed_in(allowed_signs[k]),
          .phases_in(phase_beats[k]),
          .ends_frame_in(frame_ends[k]),
          .keep_in(keeps[k]),
          .first(firsts[k+1]),
          .address(addresses[k+1]),
          .r(residuals[k+1]),
          .saturated(saturations[k+1]),
          .allowed(allowed_signs[k+1]),
          .phases(phase_beats[k+1]),
          .ends_frame(frame_ends[k+1]),
          .keep(keeps[k+1])
      );
    end
  endgenerate

  reg [KEEP_BITS-1:0] on_axis;
  reg [KEEP_BITS+7:0] on_diagonal;
  wire [7:0] unused_fraction = on_diagonal[7:0];
  always @(posedge clk)
    {on_axis, on_diagonal} <= {
      keep, {8'd0, keep} * {{KEEP_BITS{1'b0}}, ROOT_HALF}
    };

  c3po_delay_registers #(
      .BITS  (2 * KEEP_BITS),
      .CYCLES(2)
  ) u_keep (
      .clk(clk),
      .in ({on_diagonal[8+:KEEP_BITS], on_axis}),
      .out(keeps[0])
  );
  c3po_delay_registers #(
      .BITS  (4),
      .CYCLES(3)
  ) u_allowed (
      .clk(clk),
      .in (allowed),
      .out(allowed_signs[0])
  );
  c3po_delay_registers #(
      .BITS  (1),
      .CYCLES(3)
  ) u_saturated (
      .clk(clk),
      .in (saturated_in),
      .out(was_saturated)
  );
  c3po_delay_registers #(
      .BITS  (ADDRESS_BITS + BEAT + 2),
      .CYCLES(4)
  ) u_rest (
      .clk(clk),
      .in ({first_in, address_in, phases_in, ends_frame_in}),
      .out({firsts[0], addresses[0], phase_beats[0], frame_ends[0]})
  );
  c3po_saturate_flagged #(
      .SUM_BITS(SUM_BITS),
      .R_BITS  (R_BITS)
  ) u_clip (
      .clk(clk),
      .sum(sum),
      .saturated_in(was_saturated),
      .r(residuals[0]),
      .saturated(saturations[0])
  );

  assign writes[0] = write_in;
  assign {write, first, address, r} = {
    writes[STAGES], firsts[STAGES], addresses[STAGES], residuals[STAGES]
  };
  assign {saturated, phases, ends_frame} = {
    saturations[STAGES], phase_beats[STAGES], frame_ends[STAGES]
  };
  wire [2*KEEP_BITS+3:0] unused_outputs = {allowed_signs[STAGES], keeps[STAGES]};
endmodule

`default_nettype wire
