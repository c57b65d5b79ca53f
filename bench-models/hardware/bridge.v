// A bus bridge. It waits TIMEOUT cycles for a slow device, pauses, and tries twice more before it gives up.
module timer #(parameter CYCLES = 1) (input clk, input run, output expired);
  reg [15:0] count;
  assign expired = run && count == CYCLES - 1;
  always @(posedge clk) count <= run && !expired ? count + 1 : 0;
endmodule

module bridge #(parameter TIMEOUT = 2000) (input clk, rst_n, req, ack, output busy, output reg failed);
  localparam IDLE = 0, WAIT = 1, PAUSE = 2;
  reg [1:0] state, tries;
  wire late, rested;
  timer #(TIMEOUT) watchdog(clk, state == WAIT, late);
  timer #(100) backoff(clk, state == PAUSE, rested);
  assign busy = state != IDLE;

  always @(posedge clk or negedge rst_n)
    if (!rst_n) begin
      state <= IDLE; tries <= 0; failed <= 0;
    end else case (state)
      IDLE: if (req) begin state <= WAIT; tries <= 1; failed <= 0; end
      WAIT:
        if (ack) state <= IDLE;
        else if (late && tries == 3) begin state <= IDLE; failed <= 1; end
        else if (late) state <= PAUSE;
      default: if (rested) begin state <= WAIT; tries <= tries + 1; end
    endcase

`ifdef FORMAL
  always @(posedge clk) if (busy) counted: assert (tries != 0);
`endif
endmodule
