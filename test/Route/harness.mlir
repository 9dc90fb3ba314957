// The harness connects each kind of port: Verilator finds any that is missing, open or of another width.

// RUN: rm -rf %t && takt-opt %s --takt-hls -o %t.mlir
// RUN: env PATH=%S/Inputs:$PATH takt-rtl %t.mlir -o %t --route
// RUN: verilator --lint-only -Wall -y %t %t/route/all/harness.sv
// RUN: FileCheck %s --input-file=%t/route/all/harness.sv

// Three ports take two RAMs, whose second stage waits with the design.
// CHECK-DAG: logic [31:0] arg0_p0_words [0:63];
// CHECK-DAG: logic [31:0] arg0_p2_words [0:63];
// CHECK-DAG: if (advance) begin
// CHECK-DAG: arg0_p2_read2 <= arg0_p2_rdata;
// CHECK-DAG: .arg0_p2_rdata(arg0_p2_read2)

takt.target "ports" attributes {clock_period = 10.0} {
  takt.unit "alu" {ops = ["arith.addi"], latency = 0, delay = 2.0}
  takt.unit "core" {calls = ["mix"], latency = 3, count = 1}
  takt.memory "ram" {ports = 3, read = 2, write = 1}
  takt.processor "cpu" {latency = 10}
}

func.func private @mix(i32, i32) -> i32
func.func private @report(i32)

func.func @all(%a: memref<64xi32>, %b: memref<?x?xi32>, %one: memref<2xi32> {takt.partition = ["complete"]},
               %n: i32) -> i32 {
  affine.for %i = 0 to 60 {
    %x = affine.load %a[%i] : memref<64xi32>
    %y = affine.load %a[63 - %i] : memref<64xi32>
    %z = affine.load %a[%i floordiv 2] : memref<64xi32>
    %sum = arith.addi %x, %y : i32
    %mixed = func.call @mix(%sum, %z) : (i32, i32) -> i32
    affine.store %mixed, %b[%i, 1] : memref<?x?xi32>
  }
  %first = affine.load %one[0] : memref<2xi32>
  %quotient = arith.divsi %first, %n : i32
  affine.store %quotient, %one[1] : memref<2xi32>
  func.call @report(%quotient) : (i32) -> ()
  return %quotient : i32
}
