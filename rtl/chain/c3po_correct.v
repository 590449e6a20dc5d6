// One antenna's share of r -= h (new x - old x), a user a cycle. h x needs no multiplier: it is h
// or its turned copy, with the parts swapped and negated.
// `take` comes with the phases and the first address, and `sum_in` follows the address by 3 cycles.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_correct #(
    parameter integer ADDRESS_BITS = 5,  // of an address {bank, user}
    parameter integer HR_BITS = 8,  // bits of a part of h, for the update of r
    parameter integer SUM_BITS = 12,  // of a part of the sum; at least HR_BITS + 2
    parameter integer REVISES = 1  // 0 in the first pass, which has no old phase
) (
    input wire clk,  // the clock; everything happens at its rising edge

    input wire write,  // store one entry of the antenna's column
    input wire [ADDRESS_BITS-1:0] write_address,  // {bank, user} of that entry
    input wire [4*HR_BITS-1:0] write_entry,  // {h exp(j pi/4), h}, from c3po_entry

    input wire take,  // the two phases are those of a new vector
    input wire [2:0] phase,  // the antenna's new one
    input wire [2:0] old_phase,  // its phase in the pass before
    input wire [ADDRESS_BITS-1:0] address,  // {bank, user} of the entry to use
    input wire [2*SUM_BITS-1:0] sum_in,  // that user's r, with the earlier antennas' updates
    output reg [2*SUM_BITS-1:0] sum  // the same with this antenna's, a cycle later
);
  wire [HR_BITS-1:0] h_re, h_im, turned_re, turned_im;
  c3po_row_memory #(
      .ADDRESS_BITS(ADDRESS_BITS),
      .BITS(4 * HR_BITS)
  ) u_column (
      .clk(clk),
      .write(write),
      .write_address(write_address),
      .write_entry(write_entry),
      .read(1'b1),
      .read_address(address),
      .entry({turned_im, turned_re, h_im, h_re})
  );

  // Im(h x) for phases 0 to 3, and negated for 4 to 7. Re(h x) is Im(h x) two phases on.
  function [HR_BITS-1:0] pick(input [4*HR_BITS-1:0] values, input [1:0] angle);
    pick = angle[1] ? (angle[0] ? values[3*HR_BITS+:HR_BITS] : values[2*HR_BITS+:HR_BITS]) :
        (angle[0] ? values[HR_BITS+:HR_BITS] : values[0+:HR_BITS]);
  endfunction
  wire [4*HR_BITS-1:0] values = {turned_re, h_re, turned_im, h_im};

  reg [2:0] new_held, old_held;
  always @(posedge clk) if (take) {new_held, old_held} <= {phase, old_phase};

  genvar part;
  generate
    for (part = 0; part < 2; part = part + 1) begin : g_part
      wire [2:0] new_angle = part == 0 ? new_held + 3'd2 : new_held;
      wire [2:0] old_angle = part == 0 ? old_held + 3'd2 : old_held;
      // The new term's sign is taken out of the change, so each adder negates just one operand.
      reg [HR_BITS-1:0] new_term, old_term;
      reg same_sign;
      reg [1:0] positive;
      reg [HR_BITS:0] change;
      wire [SUM_BITS-1:0] wide_change = {{(SUM_BITS - HR_BITS - 1) {change[HR_BITS]}}, change};
      always @(posedge clk) begin
        new_term <= pick(values, new_angle[1:0]);
        old_term <= REVISES != 0 ? pick(values, old_angle[1:0]) : {HR_BITS{1'b0}};
        same_sign <= REVISES != 0 && new_angle[2] == old_angle[2];
        positive <= {positive[0], !new_angle[2]};
        change <= {new_term[HR_BITS-1], new_term} +
            ({old_term[HR_BITS-1], old_term} ^ {(HR_BITS + 1) {same_sign}}) +
            {{HR_BITS{1'b0}}, same_sign};
        sum[part*SUM_BITS+:SUM_BITS] <= sum_in[part*SUM_BITS+:SUM_BITS] +
            (wide_change ^ {SUM_BITS{positive[1]}}) + {{(SUM_BITS - 1) {1'b0}}, positive[1]};
      end
    end
  endgenerate
endmodule

`default_nettype wire
