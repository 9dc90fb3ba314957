// Loads of regions, in hardware.
//
// RUN: takt-opt %s --takt-hls --mlir-print-debuginfo -o %t.mlir
// RUN: rm -rf %t && takt-rtl %t.mlir -o %t --cosim | FileCheck %s
// RUN: verilator --lint-only -Wall %t/*.sv
// RUN: FileCheck %s --check-prefix=TEXT < %t/waits.sv
//
// A unit whose load is never asked for gives garbage.
// RUN: grep -v 'takt.reconfigure' %t.mlir > %t.unloaded.mlir
// RUN: %exits 1 takt-rtl %t.unloaded.mlir -o %t/unloaded --cosim --skip-verifier \
// RUN:   | FileCheck %s --check-prefix=GARBAGE
// GARBAGE: Verilator{{.*}}argument 0

takt.target "one-region" {
  takt.region "fabric" {load = 5000}
  takt.unit "add" {ops = ["arith.addf"], latency = 3, region = "fabric"}
  takt.unit "mul" {ops = ["arith.mulf"], latency = 2, region = "fabric"}
  takt.memory "ram" {ports = 2, read = 1, write = 1}
}

// The product waits for 5,000 cycles, in one register.
// CHECK: module waits, {{[0-9]?[0-9][0-9]}} register bits
// CHECK: Verilator agrees
// TEXT: module waits (
func.func @waits(%a: memref<4xf32>) {
  affine.for %i = 0 to 4 {
    %x = affine.load %a[%i] : memref<4xf32>
    // TEXT: assign mulf_l[[@LINE+1]] = mul0_y0; // 'arith.mulf' at regions.mlir:[[@LINE+1]]
    %square = arith.mulf %x, %x : f32
    %sum = arith.addf %square, %x : f32
    affine.store %sum, %a[%i] : memref<4xf32>
  } {takt.pipeline = true}
  return
}
