// Written by takt-rtl.
// The unit 'sub'. While `valid` is high it takes operands, and their
// results come 1 cycles later. Cycles without `enable` do not count.
// Values lie in the low bits. It computes:
//   arith.subi : (i16, i16) -> i16
module region_sub (
  input  logic clk,
  input  logic rst,
  input  logic enable,
  input  logic valid,
  input  logic [15:0] a0,
  input  logic [15:0] a1,
  output logic [15:0] y0
);
  logic [15:0] arith_subi;
  logic [15:0] y0_stage1;

  assign arith_subi = a0 - a1;
  assign y0 = y0_stage1;

  always_ff @(posedge clk) begin
    if (enable) begin
      y0_stage1 <= arith_subi;
    end
  end

  // Not every bit of these is needed.
  logic unused;
  assign unused = &{1'b0,
    rst,
    valid};
endmodule
