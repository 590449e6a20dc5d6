// Turns the steps of a product into the PEs' control signals, each at its pipeline stage.
// If step k is at the inputs in cycle n, memories and operands are addressed in cycle n+1,
// multiplied in n+2 and accumulated in n+3. `partial_w_valid` and `z_valid` mark cycle n+4 after
// a product's last step.
`default_nettype none

module c3po_sequencer (
    input wire clk,
    input wire rst,

    input wire step,        // one step of a product
    input wire first_step,
    input wire last_step,
    input wire second,      // it is the second product

    output reg load_tau_x,
    output reg rotate,
    output reg load_w,
    output reg accumulate,
    output reg first_term,
    output reg second_product,
    output reg partial_w_valid,
    output reg z_valid
);
  reg [1:0] step_delay, first_delay, second_delay;
  reg [2:0] last_delay;

  always @(posedge clk) begin
    load_tau_x <= step && first_step && !second;
    rotate <= step && !second;
    load_w <= step && first_step && second;
    {first_term, first_delay} <= {first_delay, first_step};
    {second_product, second_delay} <= {second_delay, second};
    {accumulate, step_delay} <= {step_delay, step};
    last_delay <= {last_delay[1:0], step && last_step};
    partial_w_valid <= last_delay[2] && !second_product;
    z_valid <= last_delay[2] && second_product;
    if (rst) begin
      {load_tau_x, rotate, load_w} <= 3'b000;
      {accumulate, step_delay} <= 3'b000;
      {partial_w_valid, z_valid, last_delay} <= 5'b00000;
    end
  end
endmodule

`default_nettype wire
