// Every kind of cell, each with a register behind it. No result is x, so a simulator must end in the same state.
module lane #(parameter W = 2) (input clk, input [W-1:0] d, output reg [W-1:0] q);
  always @(posedge clk) q <= d + q;
endmodule

module operators (input clk, rst_n, set, input [3:0] a, b, input signed [3:0] s, input signed [2:0] t,
                  input [0:1] i, input [5:4] j, output [95:0] results);
  reg [5:0] sums, mixed, quotients, shifts, signed_shifts, parts, chosen, cleared = 5, loaded, latched, fetched;
  reg [15:0] tests;
  reg signed [5:0] signs;
  reg [3:0] memory [2:5];
  reg [3:0] table_of [0:3];
  wire [3:0] mask = a | {mask[2:0], 1'b0};
  wire [7:0] both = {a, b};
  reg [5:0] picked;
  assign results = {signs, mixed, quotients, shifts, signed_shifts, parts, tests, latched};
  initial begin table_of[0] = 3; table_of[1] = 9; table_of[2] = 4; table_of[3] = 14; end

  always @* begin
    picked = 1;
    casez (a)
      4'b1??0: picked = b;
      4'b1???: if (set) picked = ~b; else if (b[0]) picked = picked + t;
      4'b0110: picked = mask;
    endcase
  end
  always @* if (set) latched = 6'd21;
  always @(posedge clk) begin
    sums <= sums + a - b * i + j ** 2;
    signs <= -s + t * s + ~t;
    mixed <= (a & ~b | a ^ s) ~^ {i, j} + t;
    quotients <= a / (b | 1) + a % (b | 2) ^ $unsigned(s / (t | 3'sd1)) ^ {s % (t | 3'sd2), 2'b0};
    shifts <= a << i ^ b >> j ^ (1 << b);
    signed_shifts <= (s >>> i) + (s >> j) + (t <<< i);
    parts <= {both[i +: 3], both[j + 3 -: 2], a[i]};
    parts[j] <= i[0] ^ j[4];
    tests <= {a < b, a <= s, s > t, s >= t, a == b, s != t, &a, |b, ^a, ~^b, !i, a && j, i || j, s < 0, a === 3, a > 7};
    chosen <= chosen ^ picked;
    if (set) memory[a[2:0]] <= b;
    if (i[1]) memory[j + 2][2:1] <= i;
    fetched <= fetched + memory[i + 2] + table_of[j];
  end
  always @(posedge clk or negedge rst_n) if (!rst_n) cleared <= 9; else cleared <= cleared + a;
  always @(posedge clk) loaded <= loaded ^ cleared;
  for (genvar k = 0; k < 2; k = k + 1) begin : lanes
    lane #(k + 2) one(.clk(clk), .d(a[k+1:0]), .q());
  end
endmodule

module driver #(parameter SEED = 1) (input clk);
  reg [31:0] noise = SEED * 32'h9e3779b9, digest = 0;
  reg [4:0] steps = 0;
  wire [95:0] results;
  always @(posedge clk) begin
    noise <= noise * 1664525 + 1013904223;
    digest <= {digest[30:0], digest[31]} ^ results[31:0] ^ results[63:32] ^ results[95:64];
    steps <= steps + 1;
  end
  operators all(clk, |noise[31:29], noise[28], noise[27:24], noise[23:20], noise[19:16], noise[15:13], noise[12:11],
                noise[10:9], results);
`ifdef FORMAL
  always @* assert (steps < 24);
`endif
endmodule
