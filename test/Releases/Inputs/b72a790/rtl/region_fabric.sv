// Written by takt-rtl.
// The region 'fabric'. A pulse on `request` begins to load `unit`, and `ready` is
// low from the next cycle until that is there. The schedule allows `cycles`.
// This is a model for simulation: a unit that is not loaded gives garbage.
// Put your own partial reconfiguration in its place.
//   unit 1: mul
//   unit 2: sub
module region_fabric (
  input  logic clk,
  input  logic rst,
  input  logic enable,
  input  logic request,
  input  logic [1:0] unit,
  input  logic [2:0] cycles,
  output logic ready,
  input  logic mul0_valid,
  input  logic [15:0] mul0_a0,
  input  logic [15:0] mul0_a1,
  output logic [15:0] mul0_y0,
  input  logic sub0_valid,
  input  logic [15:0] sub0_a0,
  input  logic [15:0] sub0_a1,
  output logic [15:0] sub0_y0
);
  logic [1:0] loaded;
  logic [2:0] cycles_left;
  logic [13:0] steady_for;
  logic [15:0] mul0_y0_computed;
  logic [15:0] sub0_y0_computed;

  assign ready = cycles_left == 3'd0;
  assign mul0_y0 = loaded == 2'd1 && steady_for >= 14'd2 ? mul0_y0_computed : ~mul0_y0_computed;
  assign sub0_y0 = loaded == 2'd2 && steady_for >= 14'd1 ? sub0_y0_computed : ~sub0_y0_computed;

  region_mul u_mul0 (
    .clk(clk),
    .rst(rst),
    .enable(enable),
    .valid(mul0_valid),
    .a0(mul0_a0),
    .a1(mul0_a1),
    .y0(mul0_y0_computed)
  );

  region_sub u_sub0 (
    .clk(clk),
    .rst(rst),
    .enable(enable),
    .valid(sub0_valid),
    .a0(sub0_a0),
    .a1(sub0_a1),
    .y0(sub0_y0_computed)
  );

  always_ff @(posedge clk) begin
    if (request) loaded <= unit;
    if (!ready) cycles_left <= cycles_left - 3'd1;
    if (request) cycles_left <= cycles - 3'd1;
    if (enable && ready && steady_for != 14'd8192) steady_for <= steady_for + 14'd1;
    if (request) steady_for <= 14'd0;
    if (rst) loaded <= 2'd1;
    if (rst) cycles_left <= 3'd0;
    if (rst) steady_for <= 14'd0;
  end
endmodule
