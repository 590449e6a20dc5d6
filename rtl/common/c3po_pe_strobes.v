// Turns the steps of a product into the PEs' control signals, each at its pipeline stage.
// If step k is at the inputs in cycle n, memories and operands are addressed in cycle n+1,
// multiplied in n+2 and accumulated in n+3, and a product's result is there in n+4 after its last
// step. The outputs come one cycle ahead of that, for registers near their loads.
`default_nettype none  // verilator lint_off TIMESCALEMOD

module c3po_pe_strobes (
    input wire clk,
    input wire rst,

    input wire step,        // one step of a product
    input wire first_step,
    input wire last_step,
    input wire second,      // it is the second product

    output wire load_tau_x,
    output wire rotate,
    output wire load_w,
    output wire accumulate,
    output wire first_term,
    output wire second_product,
    output wire partial_w_due,
    output wire z_due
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
