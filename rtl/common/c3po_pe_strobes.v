// Turns the steps of a product into the PEs' control signals, each at its pipeline stage.
// If step k is at the inputs in cycle n, memories and operands are addressed in cycle n+1,
// multiplied in n+2 and accumulated in n+3, and a product's result is there in n+4 after its last
// step. The outputs come one cycle ahead of that, for registers near their loads.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_pe_strobes (
    input wire clk,  // the clock; everything happens at its rising edge
    input wire rst,  // synchronous reset, active high

    input wire step,  // one step of a product is under way
    input wire first_step,  // it is the product's first
    input wire last_step,  // it is the product's last
    input wire second,  // the product is the second of an iteration

    output wire load_tau_x,  // the operand register takes tau x
    output wire rotate,  // it takes its neighbour's operand
    output wire load_w,  // it takes w
    output wire accumulate,  // a term is added to the sum
    output wire first_term,  // that term begins a new sum
    output wire second_product,  // the term belongs to the second product
    output wire partial_w_due,  // the shares of w are complete in the next cycle
    output wire z_due  // z is complete in the next cycle
);
  reg [1:0] step_delay, first_delay;
  reg [2:0] second_delay, last_delay;
  wire live = step && !rst;

  always @(posedge clk) begin
    first_delay  <= {first_delay[0], first_step};
    second_delay <= {second_delay[1:0], second};
    step_delay   <= rst ? 2'b00 : {step_delay[0], step};
    last_delay   <= rst ? 3'b000 : {last_delay[1:0], step && last_step};
  end

  assign rotate = live && !second;
  assign load_tau_x = rotate && first_step;
  assign load_w = live && second && first_step;
  assign {accumulate, first_term, second_product} = {
    step_delay[1] && !rst, first_delay[1], second_delay[1]
  };
  assign partial_w_due = last_delay[2] && !rst && !second_delay[2];
  assign z_due = last_delay[2] && !rst && second_delay[2];
endmodule

`default_nettype wire
