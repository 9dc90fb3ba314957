// RUN: takt-opt %s --takt-lower-to-units="target=virtex2-fp32" --verify-diagnostics | FileCheck %s
// RUN: takt-opt %s --takt-lower-to-units="target=virtex2-fp32" --takt-lower-to-units="target=generic" \
// RUN:   | FileCheck %s --check-prefix=AGAIN

// CHECK: takt.target "virtex2-fp32"
// AGAIN: takt.target "generic"
// AGAIN-NOT: takt.target
// AGAIN: "math.exp"(%{{.*}}) on "function"
func.func @f(%a: f32, %d: f64, %i: i32, %m: memref<4xf32>) {
  // CHECK: takt.issue "arith.addf"(%arg0, %arg0) on "add" {polygeist.note = 7 : i64}
  %0 = arith.addf %a, %a {polygeist.note = 7} : f32
  // CHECK: takt.issue "arith.cmpf"{{.*}} with {predicate = 4 : i64}
  %1 = arith.cmpf olt, %a, %0 : f32
  // CHECK: "math.exp"(%arg0) on "microblaze"
  // expected-warning @+1 {{target 'virtex2-fp32' has no unit for this 'math.exp'; it runs on the processor 'microblaze'}}
  %2 = math.exp %a : f32
  // There is one warning for each kind.
  %3 = math.exp %2 : f32
  // expected-warning @+1 {{has no unit for this 'arith.mulf'}}
  %4 = arith.mulf %d, %d : f64
  // CHECK: "arith.divsi"(%arg2, %arg2) on "microblaze" guarded
  // expected-warning @+1 {{has no unit for this 'arith.divsi'}}
  %5 = arith.divsi %i, %i : i32
  // CHECK: affine.store
  affine.store %0, %m[0] : memref<4xf32>
  return
}
