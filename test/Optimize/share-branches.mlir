// RUN: takt-opt %s --takt-hls="target=generic optimize=true explain=true" -o %t 2> %t.remarks
// RUN: FileCheck %s < %t
// RUN: FileCheck %s --check-prefix=REMARK < %t.remarks
// RUN: takt-sim %t --check --against=%s

// Only one side runs, so the one divider serves both.
// CHECK-LABEL: @divider
// CHECK: "arith.divf"
// CHECK-NOT: "arith.divf"
// CHECK: takt.ii = 1 :
// REMARK: remark: let the sides of a branch share a unit or a port
func.func @divider(%a: memref<80xf32>, %b: memref<80xf32>, %k: f32) {
  affine.for %i = 0 to 80 {
    %x = affine.load %a[%i] : memref<80xf32>
    %small = arith.cmpf olt, %x, %k : f32
    %y = scf.if %small -> f32 {
      %minus = arith.negf %x : f32
      %q = arith.divf %minus, %k : f32
      %r = arith.addf %q, %minus : f32
      scf.yield %r : f32
    } else {
      %q = arith.divf %k, %x : f32
      scf.yield %q : f32
    }
    affine.store %y, %b[%i] : memref<80xf32>
  }
  return
}

// The sides read different places. The one that is not taken lies out of bounds.
// CHECK-LABEL: @ports
// CHECK-COUNT-2: memref.load
// CHECK: takt.ii = 1 :
func.func @ports(%a: memref<80xi32>, %b: memref<80xi32>) {
  affine.for %i = 0 to 80 {
    %y = affine.if affine_set<(i) : (i - 40 >= 0)>(%i) -> i32 {
      %0 = affine.load %a[%i - 40] : memref<80xi32>
      %1 = affine.load %a[%i - 1] : memref<80xi32>
      %2 = arith.addi %0, %1 : i32
      affine.yield %2 : i32
    } else {
      %0 = affine.load %a[%i + 40] : memref<80xi32>
      %1 = affine.load %a[%i + 1] : memref<80xi32>
      %2 = arith.subi %0, %1 : i32
      affine.yield %2 : i32
    }
    affine.store %y, %b[%i] : memref<80xi32>
  } {takt.unroll = 1}
  return
}

// The rewrite alone.
// RUN: takt-opt %s --takt-rewrite="name=share-branches target=generic" -o %t.alone
// RUN: FileCheck %s --check-prefix=ALONE < %t.alone
// RUN: takt-opt %t.alone --takt-hls | takt-sim --check --against=%s
// ALONE-LABEL: @divider
// ALONE: arith.divf
// ALONE-NOT: arith.divf
// ALONE-LABEL: @ports
// ALONE-COUNT-2: memref.load
// ALONE-NOT: .load
