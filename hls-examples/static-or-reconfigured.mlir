// Normalises a vector of three. With all four FP32 units on the chip it takes
// some ninety cycles. In one region it takes a quarter of the units and three
// loads; the scheduler groups the work so that no unit is loaded twice.
//
// RUN: takt-opt %s --takt-hls="target=virtex2-fp32" | FileCheck %s --check-prefix=STATIC
// RUN: takt-opt %s --takt-hls="target=virtex2-reconfig" | FileCheck %s --check-prefix=REGION
// STATIC: takt.length = 88 {{.*}} takt.status = "optimal"
// REGION: takt.length = 112025 {{.*}} takt.loaded = "mul", takt.status = "optimal"
// REGION-COUNT-3: takt.reconfigure
// REGION-NOT: takt.reconfigure

func.func @normalize(%x: f32, %y: f32, %z: f32) -> (f32, f32, f32) {
  %xx = arith.mulf %x, %x : f32
  %yy = arith.mulf %y, %y : f32
  %plane = arith.addf %xx, %yy : f32
  %zz = arith.mulf %z, %z : f32
  %square = arith.addf %plane, %zz : f32
  %length = math.sqrt %square : f32
  %nx = arith.divf %x, %length : f32
  %ny = arith.divf %y, %length : f32
  %nz = arith.divf %z, %length : f32
  return %nx, %ny, %nz : f32, f32, f32
}
