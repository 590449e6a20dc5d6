// Turns an entry of H into the word that its antenna stores, in five cycles: {hz, turned, hr}.
// `turned` is h times exp(j pi/4). hz is packed for c3po_gather: its im has lent to a negative re.
// With steering, hz is stored from the entries of W, and the rest from those of H.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_entry #(
    parameter integer H_BITS  = 8,  // bits of a part of the entry as it arrives
    parameter integer HR_BITS = 8,  // bits of a part of h, for the update of r
    parameter integer HR_DROP = 0,  // fraction bits that it loses to become hr
    parameter integer HZ_BITS = 6,  // bits of a part of h or w, for z
    parameter integer HZ_DROP = 2   // fraction bits that it loses to become hz
) (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire [2*H_BITS-1:0] h,  // the entry, {im, re}
    output reg [2*HZ_BITS+4*HR_BITS-1:0] entry  // {hz, turned, hr}
);
  localparam signed [8:0] ROOT_HALF = 181;  // with 8 fraction bits

  wire signed [H_BITS:0] re = {h[H_BITS-1], h[0+:H_BITS]};
  wire signed [H_BITS:0] im = {h[2*H_BITS-1], h[H_BITS+:H_BITS]};
  // Kept out of the DSP block, where the path through its pre-adder would be the longest.
  (* keep = "true" *) reg signed [H_BITS:0] difference, sum;
  reg signed [H_BITS+8:0] turned_re, turned_im;
  always @(posedge clk) begin
    difference <= re - im;
    sum <= re + im;
    turned_re <= difference * ROOT_HALF;
    turned_im <= sum * ROOT_HALF;
  end

  wire [2*H_BITS-1:0] straight;
  wire [2*HR_BITS-1:0] hr, turned;
  wire [HZ_BITS-1:0] hz_re, hz_im;
  c3po_delay_registers #(
      .BITS  (2 * H_BITS),
      .CYCLES(2)
  ) u_straight (
      .clk(clk),
      .in (h),
      .out(straight)
  );
  c3po_round #(
      .IN_BITS(H_BITS),
      .DROP(HR_DROP),
      .OUT_BITS(HR_BITS)
  ) u_hr (
      .clk(clk),
      .in(straight),
      .enable(2'b11),
      .out(hr)
  );
  c3po_round #(
      .IN_BITS(H_BITS + 9),
      .DROP(HR_DROP + 8),
      .OUT_BITS(HR_BITS)
  ) u_turned (
      .clk(clk),
      .in({turned_im, turned_re}),
      .enable(2'b11),
      .out(turned)
  );
  c3po_round #(
      .IN_BITS(H_BITS),
      .DROP(HZ_DROP),
      .OUT_BITS(HZ_BITS)
  ) u_hz (
      .clk(clk),
      .in(straight),
      .enable(2'b11),
      .out({hz_im, hz_re})
  );

  always @(posedge clk)
    entry <= {
      hz_im - {{(HZ_BITS - 1) {1'b0}}, hz_re[HZ_BITS-1]}, hz_re, turned, hr
    };
endmodule

`default_nettype wire
