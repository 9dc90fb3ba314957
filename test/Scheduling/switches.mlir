// RUN: takt-opt %s --takt-hls -o %t
// RUN: FileCheck %s < %t
// RUN: takt-sim %t --check

// The cases exclude each other, so their stores to one place need no order.
// CHECK-LABEL: @cases
// CHECK: takt.ii = 1 : i64, takt.ii_bound = 1 : i64, takt.length = 1
func.func @cases(%a: memref<8xf32>, %x: f32, %y: f32) {
  affine.for %i = 0 to 8 {
    scf.index_switch %i
    case 2 {
      affine.store %x, %a[%i] : memref<8xf32>
      scf.yield
    }
    case 5 {
      scf.yield
    }
    default {
      affine.store %y, %a[%i] : memref<8xf32>
    }
  }
  return
}

// The accesses within one region keep their order.
// CHECK-LABEL: @scope
// CHECK: takt.ii = 1 : i64, takt.ii_bound = 1 : i64, takt.length = 3
func.func @scope(%a: memref<8xf32>, %b: memref<8xf32>, %x: f32) {
  affine.for %i = 0 to 8 {
    %0 = scf.execute_region -> f32 {
      affine.store %x, %a[%i] : memref<8xf32>
      %1 = affine.load %a[%i] : memref<8xf32>
      scf.yield %1 : f32
    }
    affine.store %0, %b[%i] : memref<8xf32>
  }
  return
}
