// The paper's precoder. It is loaded with Hbar = [H; v^H] and the first x, and returns a phase for
// each antenna. An iteration takes 2U + ceil(log2(B/U)) + 9 cycles, or + 6 for C2PO. `done` follows
// `start` by max(iterations, 1) of those plus 3 cycles. Hbar stays loaded, across resets too.
// Lane a of a load is antenna a*U + load_col. Complex values are {im, re}, and lane 0 is lowest.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_core #(
    parameter integer B = 32,  // antennas: a multiple of U, up to 1024
    parameter integer U = 16,  // users: 2 to 32
    parameter integer PHASE_BITS = 3,  // 3 for C3PO with 8 phases, or 2 for C2PO with 4
    parameter integer TAU_SHIFT = -1,  // tau = 2^-TAU_SHIFT: 0 to 16, or -1 for the usual one
    parameter integer RHO = 10,  // rho in eighths: 8 to 31
    parameter integer X_BITS = 14,  // bits of a part of x
    parameter integer X_FRAC = 8,  // how many of those are after the point
    parameter integer TAU_X_BITS = 14,  // bits of a part of tau x
    parameter integer TAU_X_FRAC = 13,  // how many of those are after the point
    parameter integer H_BITS = 11,  // bits of a part of Hbar
    parameter integer H_FRAC = 8,  // how many of those are after the point
    parameter integer MAC_W_BITS = 18,  // bits of a part of one array's share of w
    parameter integer MAC_W_FRAC = 15,  // how many of those are after the point
    parameter integer TREE_BITS = 21,  // bits of a part of the sum of the shares
    parameter integer TREE_FRAC = 15,  // how many of those are after the point
    parameter integer W_BITS = 18,  // bits of a part of w
    parameter integer W_FRAC = 12,  // how many of those are after the point
    parameter integer MAC_Z_BITS = 18,  // bits of a part of z
    parameter integer MAC_Z_FRAC = 11,  // how many of those are after the point
    parameter integer PROJ_BITS = 14,  // bits of a part of z as it enters the projection
    parameter integer PROJ_FRAC = 7  // how many of those are after the point
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire rst,  // synchronous reset, active high; abandons a job

    input wire load_h,  // write h_data to row load_row of Hbar
    input wire load_x,  // write x_data to x
    input wire [$clog2(U+1)-1:0] load_row,  // 0 to U - 1 are the rows of H, and U is v^H
    input wire [$clog2(U)-1:0] load_col,  // lane a of the data is antenna a U + load_col
    input wire [(B/U)*2*H_BITS-1:0] h_data,  // one entry {im, re} in each of B/U lanes
    input wire [(B/U)*2*X_BITS-1:0] x_data,  // the same for the first x

    input wire start,  // begin a job; may share a cycle with the last load
    input wire [5:0] iterations,  // taken with start; 0 only rounds x to phases
    output wire ready,  // loads and start count only while this is high
    output wire done,  // high for one cycle, as ready returns
    output wire [PHASE_BITS*B-1:0] phases,  // antenna 0 lowest; holds until the next done
    output wire overflow  // a sum wrapped; holds until the next start or rst
);
  c3po_limits #(
      .B(B),
      .U(U),
      .COUNT(8),
      .FORMATS({
        {$unsigned(X_BITS), $unsigned(X_FRAC)},
        {$unsigned(TAU_X_BITS), $unsigned(TAU_X_FRAC)},
        {$unsigned(H_BITS), $unsigned(H_FRAC)},
        {$unsigned(MAC_W_BITS), $unsigned(MAC_W_FRAC)},
        {$unsigned(TREE_BITS), $unsigned(TREE_FRAC)},
        {$unsigned(W_BITS), $unsigned(W_FRAC)},
        {$unsigned(MAC_Z_BITS), $unsigned(MAC_Z_FRAC)},
        {$unsigned(PROJ_BITS), $unsigned(PROJ_FRAC)}
      })
  ) u_limits ();

  // With a refused size a tool might stop at a zero width before it gets to the refusal.
  localparam integer SAFE_U = U < 2 ? 2 : U;
  localparam integer SAFE_B = B < SAFE_U ? SAFE_U : B;

  wire wrapped, step, first_step, last_step, second, blank, project, finish;
  c3po_job_timer #(
      .U(U),
      .TREE_LEVELS($clog2(SAFE_B / SAFE_U)),
      .PROJECTION_CYCLES(PHASE_BITS == 3 ? 5 : 2)
  ) u_job_timer (
      .clk(clk),
      .rst(rst),
      .start(start),
      .iterations(iterations),
      .ready(ready),
      .done(done),
      .wrapped(wrapped),
      .overflow(overflow),
      .step(step),
      .first_step(first_step),
      .last_step(last_step),
      .second(second),
      .blank(blank),
      .project(project),
      .finish(finish)
  );

  wire [  U:0] write_row = {{U{1'b0}}, load_h && ready} << load_row;
  wire [U-1:0] write_x = {{(U - 1) {1'b0}}, load_x && ready} << load_col;
  wire [B*2*X_BITS-1:0] next_x, x;
  wire [(U+1)*2*W_BITS-1:0] w;
  wire [B*2*MAC_Z_BITS-1:0] z;
  wire [U+1:0] unused_valid;
  wire [7:0] unused_shift;

  c3po_engine #(
      .B(SAFE_B),
      .U(SAFE_U),
      .TAU_SHIFT(TAU_SHIFT),
      .X_BITS(X_BITS),
      .X_FRAC(X_FRAC),
      .TAU_X_BITS(TAU_X_BITS),
      .TAU_X_FRAC(TAU_X_FRAC),
      .H_BITS(H_BITS),
      .H_FRAC(H_FRAC),
      .MAC_W_BITS(MAC_W_BITS),
      .MAC_W_FRAC(MAC_W_FRAC),
      .TREE_BITS(TREE_BITS),
      .TREE_FRAC(TREE_FRAC),
      .W_BITS(W_BITS),
      .W_FRAC(W_FRAC),
      .MAC_Z_BITS(MAC_Z_BITS),
      .MAC_Z_FRAC(MAC_Z_FRAC)
  ) u_engine (
      .clk(clk),
      .rst(rst),
      .write(write_row),
      .h_address(load_col),
      .h_entries(h_data),
      .v_address(load_col),
      .v_entries(h_data),
      .step(step),
      .first_step(first_step),
      .last_step(last_step),
      .second(second),
      .blank(blank),
      .without_v(1'b0),
      .h_bank(1'b0),
      .v_bank(1'b0),
      .tau_shift(unused_shift),
      .next_x(next_x),
      .w_out(w),
      .w_valid(unused_valid[U:0]),
      .w_in(w),
      .x(x),
      .z(z),
      .z_due(unused_valid[U+1]),
      .wrapped(wrapped)
  );

  genvar b;
  generate
    if (PHASE_BITS != 2 && PHASE_BITS != 3) begin : g_phases
      c3po_error_PHASE_BITS_must_be_2_or_3 refuse ();
    end
    if (RHO < 8 || RHO > 31) begin : g_rho
      c3po_error_RHO_is_in_eighths_and_must_be_from_8_to_31 refuse ();
    end

    for (b = 0; b < B; b = b + 1) begin : g_antenna
      c3po_antenna #(
          .PHASE_BITS(PHASE_BITS),
          .RHO(RHO),
          .X_BITS(X_BITS),
          .X_FRAC(X_FRAC),
          .MAC_Z_BITS(MAC_Z_BITS),
          .MAC_Z_FRAC(MAC_Z_FRAC),
          .PROJ_BITS(PROJ_BITS),
          .PROJ_FRAC(PROJ_FRAC)
      ) u_antenna (
          .clk(clk),
          .rst(rst),
          .write(write_x[b%U]),
          .write_x(x_data[(b/U)*2*X_BITS+:2*X_BITS]),
          .z(z[b*2*MAC_Z_BITS+:2*MAC_Z_BITS]),
          .project(project),
          .finish(finish),
          .next_x(next_x[b*2*X_BITS+:2*X_BITS]),
          .x(x[b*2*X_BITS+:2*X_BITS]),
          .phase(phases[PHASE_BITS*b+:PHASE_BITS])
      );
    end
  endgenerate
endmodule

`default_nettype wire
