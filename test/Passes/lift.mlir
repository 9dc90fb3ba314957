// RUN: takt-opt %s --takt-hls="target=virtex2-reconfig" --takt-lift | mlir-opt | FileCheck %s

// CHECK: module attributes {takt.target = "virtex2-reconfig"}
// CHECK: takt.loads = [{region = 0 : i64, start = 8 : i64, unit = "add"}]
// CHECK-NEXT: arith.mulf %arg0, %arg0 fastmath<nnan> {takt.id = "a"
// CHECK-SAME: takt.lags = [{max = 40000 : i64, to = "b"}], takt.start = 0 : i64, takt.unit = "mul"}
// CHECK-NEXT: arith.addf {{.*}} takt.start = 37320 : i64, takt.unit = "add"}
// CHECK-NEXT: return
func.func @f(%x: f32) -> f32 {
  %0 = arith.mulf %x, %x fastmath<nnan> {takt.id = "a"} : f32
  %1 = arith.addf %0, %x {takt.id = "b"} : f32
  takt.lag from "a" to "b" max 40000
  return %1 : f32
}
