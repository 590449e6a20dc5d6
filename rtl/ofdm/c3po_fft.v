// A unitary transform of 2^STAGES points in either direction, a point a cycle, in radix 2^3 with delay
// feedback. With INVERSE it takes bins in order and gives samples in bit-reversed order. Without, it
// takes samples in that order and gives bins in order. Blocks follow each other with no gap.
//
// Each stage pairs the positions that differ in one bit, and every second one halves. In the gap
// between two stages each value is turned: by quarters or eighths within a group of three bits, and
// by a general twiddle between two groups. Only a value that enters such a twiddle can saturate.
// A position leaves 2^STAGES - 1 + STAGES + (STAGES - 1) + 2 (STAGES / 3) + 3 ((STAGES - 1) / 3)
// cycles after it came. golden/c3po/designs/ofdm/transform.py is the model.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_fft #(
    parameter integer STAGES = 6,  // log2 of the size: 6 to 12
    parameter integer INVERSE = 0,  // 1 for the inverse transform
    parameter integer BITS = 11,  // of a part of `in`
    parameter integer TWIDDLE_BITS = 7,  // bits of a part of a twiddle factor
    parameter integer TWIDDLE_FRAC = 6,  // its fraction bits: 4 to 10, and at most BITS
    parameter integer DELAY = 0  // cycles from the end of `restart` to the first position
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire restart,  // high while the ring is empty; times count from its end
    input wire [2*BITS-1:0] in,  // {im, re}
    output wire [2*(BITS+3)-1:0] out,  // with the same fraction bits
    output wire flagged  // a value that `out` was made from has saturated
);
  localparam integer WIDEST = BITS + 3;

  // The bit that a stage pairs by, and the gap after that stage. Gap g is just below bit g.
  function integer bit_of(input integer stage);
    bit_of = INVERSE != 0 ? STAGES - 1 - stage : stage;
  endfunction
  function integer gap_after(input integer stage);
    gap_after = bit_of(stage) + 1 - INVERSE;
  endfunction
  function integer gap_cycles(input integer gap);
    gap_cycles = gap % 3 == 0 ? 4 : gap % 3 == 1 && gap + 2 <= STAGES ? 3 : 1;
  endfunction

  // When position 0 enters a stage, and the bits of a part there. One is spare, for the turns.
  function integer time_at(input integer stage);
    integer earlier;
    begin
      time_at = DELAY;
      for (earlier = 0; earlier < stage; earlier = earlier + 1)
      time_at = time_at + (1 << bit_of(earlier)) + 1 + gap_cycles(gap_after(earlier));
    end
  endfunction
  function integer bits_at(input integer stage);
    integer earlier;
    begin
      bits_at = BITS + 1;
      for (earlier = 0; earlier < stage; earlier = earlier + 1)
      bits_at = gap_after(earlier) % 3 == 0 ? BITS + 1 : bits_at + 1 - earlier % 2;
    end
  endfunction

  // For each value of a group's three bits, the eighths of the turn in one of its two inner gaps.
  function [23:0] inner_turns(input integer gap, input integer negated_by);
    integer bits, turn;
    for (bits = 0; bits < 8; bits = bits + 1) begin
      turn = gap % 3 == 2 ? bits / 4 * (bits & 2) : (bits / 4 + (bits & 2)) * (bits & 1);
      if (INVERSE == 0) turn = 8 - turn;
      if (^(bits & negated_by >> gap / 3 * 3)) turn = turn + 4;
      inner_turns[3*bits+:3] = turn[2:0];
    end
  endfunction

  // Entry n of each is the input of stage n, with its sign extended.
  wire [2*WIDEST-1:0] values[0:STAGES];
  wire [STAGES:0] flags;
  c3po_floor_saturate #(
      .IN_BITS (BITS),
      .OUT_BITS(WIDEST)
  ) u_in (
      .in (in),
      .out(values[0])
  );
  assign {flags[0], out, flagged} = {1'b0, values[STAGES], flags[STAGES]};

  genvar stage;
  generate
    for (stage = 0; stage < STAGES; stage = stage + 1) begin : g_stage
      localparam integer BIT = bit_of(stage), GAP = gap_after(stage), IN_BITS = bits_at(stage);
      localparam integer OUT_BITS = IN_BITS + 1 - stage % 2, IS_LAST = stage == STAGES - 1 ? 1 : 0;
      localparam integer OUT_TIME = time_at(stage) + (1 << BIT) + 1;
      // A butterfly gives b - a, so the gap after it negates that. The last has no gap after it, and
      // is mirrored. It then needs -b, from the gap before it.
      localparam integer LAST_BIT = bit_of(STAGES - 1);
      localparam integer NEGATED_BY = 1 << BIT | (stage == STAGES - 2 ? 1 << LAST_BIT : 0);

      wire [BIT:0] in_pair;  // the low bits of the position that enters
      wire [2*OUT_BITS-1:0] paired;
      wire paired_flag;
      wire unused_bits = ^{values[stage], in_pair};
      c3po_ring_time #(
          .PERIOD(2 << BIT),
          .DELAY (time_at(stage))
      ) u_count (
          .clk(clk),
          .restart(restart),
          .count(in_pair)
      );
      c3po_butterfly #(
          .DISTANCE(1 << BIT),
          .BITS(IN_BITS),
          .HALVES(stage % 2),
          .MIRRORED(IS_LAST)
      ) u_butterfly (
          .clk(clk),
          .second_half(in_pair[BIT]),
          .in({values[stage][WIDEST+:IN_BITS], values[stage][0+:IN_BITS]}),
          .flagged_in(flags[stage]),
          .out(paired),
          .flagged(paired_flag)
      );

      if (IS_LAST != 0) begin : g_last
        c3po_floor_saturate #(
            .IN_BITS (OUT_BITS),
            .OUT_BITS(WIDEST)
        ) u_out (
            .in (paired),
            .out(values[STAGES])
        );
        assign flags[STAGES] = paired_flag;
      end else if (GAP % 3 == 0) begin : g_general
        localparam integer TOP = GAP + 3 < STAGES ? GAP + 3 : STAGES;
        localparam integer PRODUCT_BITS = TWIDDLE_BITS + BITS - TWIDDLE_FRAC;
        wire [TOP-1:0] position;  // four cycles before it meets its twiddle
        wire [2*TWIDDLE_BITS-1:0] twiddle;
        wire [4*TWIDDLE_BITS-1:0] factor;
        wire [2*BITS-1:0] limited;
        wire [2*PRODUCT_BITS-1:0] product;
        wire limited_flag;
        c3po_ring_time #(
            .PERIOD(1 << TOP),
            .DELAY (OUT_TIME - 3)
        ) u_position (
            .clk(clk),
            .restart(restart),
            .count(position)
        );
        c3po_twiddles #(
            .STAGES(STAGES),
            .GAP(GAP),
            .ABOVE(TOP - GAP),
            .INVERSE(INVERSE),
            .NEGATED_BY(NEGATED_BY),
            .BITS(TWIDDLE_BITS),
            .FRAC(TWIDDLE_FRAC)
        ) u_twiddles (
            .clk(clk),
            .position(position),
            .twiddle(twiddle)
        );
        c3po_factor #(
            .BITS(TWIDDLE_BITS)
        ) u_factor (
            .clk(clk),
            .a(twiddle),
            .factor(factor)
        );
        c3po_saturate_symmetric #(
            .IN_BITS (OUT_BITS),
            .OUT_BITS(BITS)
        ) u_limit (
            .clk(clk),
            .in(paired),
            .flagged_in(paired_flag),
            .out(limited),
            .flagged(limited_flag)
        );
        c3po_product #(
            .A_BITS(TWIDDLE_BITS),
            .B_BITS(BITS),
            .DROP  (TWIDDLE_FRAC)
        ) u_product (
            .clk(clk),
            .factor(factor),
            .b(limited),
            .product(product)
        );
        c3po_floor_saturate #(
            .IN_BITS (PRODUCT_BITS),
            .OUT_BITS(WIDEST)
        ) u_out (
            .in (product),
            .out(values[stage+1])
        );
        c3po_delay_registers #(
            .BITS  (1),
            .CYCLES(3)
        ) u_flag (
            .clk(clk),
            .in (limited_flag),
            .out(flags[stage+1])
        );
      end else begin : g_inner
        localparam integer LOW = GAP / 3 * 3, TOP = LOW + 3 < STAGES ? LOW + 3 : STAGES;
        localparam [23:0] TURNS = inner_turns(GAP, NEGATED_BY);
        wire [TOP-1:0] position;  // a cycle before it is turned
        wire [TOP+2:0] group = {3'b000, position} >> LOW;
        wire unused_position = ^group;
        wire [2:0] turns[0:7];
        wire [2*OUT_BITS-1:0] turned;
        reg [2:0] eighths;
        assign {turns[7], turns[6], turns[5], turns[4], turns[3], turns[2], turns[1], turns[0]} =
            TURNS;
        always @(posedge clk) eighths <= turns[group[2:0]];
        c3po_ring_time #(
            .PERIOD(1 << TOP),
            .DELAY (OUT_TIME - 1)
        ) u_position (
            .clk(clk),
            .restart(restart),
            .count(position)
        );
        c3po_eighths #(
            .BITS(OUT_BITS),
            .DIAGONALS(gap_cycles(GAP) / 3)
        ) u_turn (
            .clk(clk),
            .eighths(eighths),
            .in(paired),
            .out(turned)
        );
        c3po_floor_saturate #(
            .IN_BITS (OUT_BITS),
            .OUT_BITS(WIDEST)
        ) u_out (
            .in (turned),
            .out(values[stage+1])
        );
        c3po_delay_registers #(
            .BITS  (1),
            .CYCLES(gap_cycles(GAP))
        ) u_flag (
            .clk(clk),
            .in (paired_flag),
            .out(flags[stage+1])
        );
      end
    end
  endgenerate
endmodule

`default_nettype wire
