// Written by takt-rtl.
// @region, 'func.func' at region.mlir:8, on small.
module region (
  input  logic clk,
  input  logic rst,
  input  logic start,
  input  logic [15:0] arg0,
  input  logic [15:0] arg1,
  output logic done,
  output logic [15:0] result0,
  output logic advance
);
  logic go;
  logic func_l8_running;
  logic func_l8_running_q;
  logic [3:0] func_l8_cycle;
  logic [3:0] func_l8_cycle_q;
  logic load_sub;
  logic func_l8_at0;
  logic func_l8_at8;
  logic [15:0] muli_l9_held;
  logic [15:0] subi_l11;
  logic ends;
  logic [15:0] returned_result0;
  logic [15:0] subi_l11_held;
  logic func_l8_after8;
  logic [15:0] subi_l11_now;
  logic func_l8_after1;
  logic mul0_valid;
  logic [15:0] mul0_a0;
  logic [15:0] mul0_a1;
  logic [15:0] mul0_y0;
  logic sub0_valid;
  logic [15:0] sub0_a0;
  logic [15:0] sub0_a1;
  logic [15:0] sub0_y0;
  logic fabric_request;
  logic [1:0] fabric_unit;
  logic [2:0] fabric_cycles;
  logic fabric_loaded;
  logic [2:0] due_fabric;

  assign func_l8_at0 = func_l8_running && func_l8_cycle == 4'd0;
  assign func_l8_at8 = func_l8_running && func_l8_cycle == 4'd8;
  assign subi_l11 = sub0_y0; // 'arith.subi' at region.mlir:11
  assign done = ends && advance;
  assign result0 = returned_result0;
  assign func_l8_after8 = func_l8_running_q && func_l8_cycle_q == 4'd8;
  assign subi_l11_now = func_l8_after8 ? subi_l11 : subi_l11_held;
  assign func_l8_after1 = func_l8_running_q && func_l8_cycle_q == 4'd1;
  assign advance = !(!fabric_loaded && due_fabric == 3'd0);

  // The controller goes on with the work of the cycle before. `go` says that
  // one step has ended, and the next begins in this very cycle.
  always_comb begin
    go = 1'b0;
    func_l8_running = func_l8_running_q;
    func_l8_cycle = func_l8_cycle_q;
    load_sub = 1'b0;
    ends = 1'b0;
    returned_result0 = 16'd0;
    if (func_l8_running) begin
      if (func_l8_cycle == 4'd8) begin
        func_l8_running = 1'b0;
        go = 1'b1;
      end else begin
        func_l8_cycle = func_l8_cycle + 4'd1;
        if (func_l8_cycle == 4'd2) begin
          load_sub = 1'b1;
        end
      end
    end
    if (go) begin
      ends = 1'b1;
      returned_result0 = subi_l11_now;
    end
    // Then it may start a new run.
    go = start;
    if (go) begin
      func_l8_running = 1'b1;
      func_l8_cycle = 4'd0;
      go = 1'b0;
    end
  end

  always_comb begin
    fabric_request = 1'b0;
    fabric_unit = 2'd0;
    fabric_cycles = 3'd0;
    // Load sub
    if (load_sub) begin
      fabric_request = 1'b1;
      fabric_unit = 2'd2;
      fabric_cycles = 3'd6;
    end
    if (rst || !advance) begin
      fabric_request = 1'b0;
    end
  end

  always_comb begin
    mul0_valid = 1'b0;
    mul0_a0 = 16'd0;
    mul0_a1 = 16'd0;
    // 'arith.muli' at region.mlir:9
    if (func_l8_at0) begin
      mul0_valid = 1'b1;
      mul0_a0 = arg0;
      mul0_a1 = arg1;
    end
    if (rst || !advance) begin
      mul0_valid = 1'b0;
    end
  end

  always_comb begin
    sub0_valid = 1'b0;
    sub0_a0 = 16'd0;
    sub0_a1 = 16'd0;
    // 'arith.subi' at region.mlir:11
    if (func_l8_at8) begin
      sub0_valid = 1'b1;
      sub0_a0 = muli_l9_held;
      sub0_a1 = arg0;
    end
    if (rst || !advance) begin
      sub0_valid = 1'b0;
    end
  end

  region_fabric u_fabric (
    .clk(clk),
    .rst(rst),
    .enable(advance),
    .request(fabric_request),
    .unit(fabric_unit),
    .cycles(fabric_cycles),
    .mul0_valid(mul0_valid),
    .mul0_a0(mul0_a0),
    .mul0_a1(mul0_a1),
    .sub0_valid(sub0_valid),
    .sub0_a0(sub0_a0),
    .sub0_a1(sub0_a1),
    .ready(fabric_loaded),
    .mul0_y0(mul0_y0),
    .sub0_y0(sub0_y0)
  );

  always_ff @(posedge clk) begin
    if (advance) begin
      func_l8_running_q <= func_l8_running;
      func_l8_cycle_q <= func_l8_cycle;
      if (func_l8_after1) muli_l9_held <= mul0_y0;
      if (func_l8_after8) subi_l11_held <= sub0_y0;
      if (due_fabric != 3'd0) due_fabric <= due_fabric - 3'd1;
      if (fabric_request) due_fabric <= fabric_cycles - 3'd1;
    end
    if (rst) func_l8_running_q <= 1'b0;
    if (rst) due_fabric <= 3'd0;
  end
endmodule
