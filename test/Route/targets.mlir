// The ECP5 targets have a unit with logic for each of these, so no model in C is written.

// RUN: rm -rf %t
// RUN: takt-opt %s --takt-hls=target=ecp5 2>&1 >%t.mlir | count 0
// RUN: takt-sim %t.mlir --check && takt-rtl %t.mlir -o %t && test ! -e %t/takt_float_model.cpp
// RUN: FileCheck %s --input-file=%t.mlir
// RUN: takt-opt %s --takt-hls=target=ecp5-hsla 2>&1 >%t.mlir | count 0
// RUN: takt-sim %t.mlir --check && takt-rtl %t.mlir -o %t && test ! -e %t/takt_float_model.cpp
// RUN: FileCheck %s --input-file=%t.mlir

// CHECK-DAG: takt.issue {{.*}}"fadd"
// CHECK-DAG: takt.issue {{.*}}"dadd"
// CHECK-DAG: takt.issue {{.*}}"imul"
// CHECK-DAG: takt.issue {{.*}}"imul64"
func.func @mixed(%a: f32, %b: f32, %h: f16, %i: i32, %j: i64) -> (f32, f16, i64) {
  %sum = arith.addf %a, %b : f32
  %root = math.sqrt %sum : f32
  %least = arith.minimumf %root, %b : f32
  %twice = arith.addf %h, %h : f16
  %whole = math.floor %twice : f16
  %square = arith.muli %i, %i : i32
  %ones = math.ctpop %square : i32
  %wide = arith.extui %ones : i32 to i64
  %product = arith.muli %wide, %j : i64
  %shifted = arith.shrui %product, %wide : i64
  return %least, %whole, %shifted : f32, f16, i64
}
