// RUN: takt-opt %s --takt-hls="target=generic" -o %t && FileCheck %s < %t
// RUN: takt-sim %t --check
// RUN: takt-opt %s --takt-hls="target=generic optimize=true" | takt-sim --check --against=%s

// A load, an addition and a store take six cycles.

// CHECK-LABEL: func.func @one_to_one(
// CHECK: takt.ii = 1 :
func.func @one_to_one(%a: memref<32xf32, affine_map<(d0) -> (d0 mod 4, d0 floordiv 4)>>) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c32 = arith.constant 32 : index
  scf.for %i = %c0 to %c32 step %c1 {
    %v = memref.load %a[%i] : memref<32xf32, affine_map<(d0) -> (d0 mod 4, d0 floordiv 4)>>
    %w = arith.addf %v, %v : f32
    memref.store %w, %a[%i] : memref<32xf32, affine_map<(d0) -> (d0 mod 4, d0 floordiv 4)>>
  }
  return
}

// CHECK-LABEL: func.func @two_to_one(
// CHECK: takt.ii = 6 :
func.func @two_to_one(%a: memref<32xf32, affine_map<(d0) -> (d0 floordiv 2)>>) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c32 = arith.constant 32 : index
  scf.for %i = %c0 to %c32 step %c1 {
    %v = memref.load %a[%i] : memref<32xf32, affine_map<(d0) -> (d0 floordiv 2)>>
    %w = arith.addf %v, %v : f32
    memref.store %w, %a[%i] : memref<32xf32, affine_map<(d0) -> (d0 floordiv 2)>>
  }
  return
}

// Whatever the subscripts are.
// CHECK-LABEL: func.func @halves(
// CHECK: takt.ii = 1 :
func.func @halves(%a: memref<128xf32>, %keys: memref<32xindex>) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c32 = arith.constant 32 : index
  %p = memref.subview %a[8] [32] [1] : memref<128xf32> to memref<32xf32, strided<[1], offset: 8>>
  %q = memref.subview %a[40] [32] [1] : memref<128xf32> to memref<32xf32, strided<[1], offset: 40>>
  scf.for %i = %c0 to %c32 step %c1 {
    %k = memref.load %keys[%i] : memref<32xindex>
    %v = memref.load %p[%k] : memref<32xf32, strided<[1], offset: 8>>
    %w = arith.addf %v, %v : f32
    memref.store %w, %q[%k] : memref<32xf32, strided<[1], offset: 40>>
  }
  return
}

// CHECK-LABEL: func.func @one_in_common(
// CHECK: takt.ii = 6 :
func.func @one_in_common(%a: memref<128xf32>, %keys: memref<32xindex>) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c32 = arith.constant 32 : index
  %p = memref.subview %a[8] [32] [1] : memref<128xf32> to memref<32xf32, strided<[1], offset: 8>>
  %q = memref.subview %a[39] [32] [1] : memref<128xf32> to memref<32xf32, strided<[1], offset: 39>>
  scf.for %i = %c0 to %c32 step %c1 {
    %k = memref.load %keys[%i] : memref<32xindex>
    %v = memref.load %p[%k] : memref<32xf32, strided<[1], offset: 8>>
    %w = arith.addf %v, %v : f32
    memref.store %w, %q[%k] : memref<32xf32, strided<[1], offset: 39>>
  }
  return
}

// CHECK-LABEL: func.func @three_apart(
// CHECK: takt.ii = 2 :
func.func @three_apart(%a: memref<128xf32>) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c32 = arith.constant 32 : index
  %p = memref.subview %a[8] [32] [1] : memref<128xf32> to memref<32xf32, strided<[1], offset: 8>>
  %q = memref.subview %a[11] [32] [1] : memref<128xf32> to memref<32xf32, strided<[1], offset: 11>>
  scf.for %i = %c0 to %c32 step %c1 {
    %v = memref.load %p[%i] : memref<32xf32, strided<[1], offset: 8>>
    %w = arith.addf %v, %v : f32
    memref.store %w, %q[%i] : memref<32xf32, strided<[1], offset: 11>>
  }
  return
}

// CHECK-LABEL: func.func @row_by_row(
// CHECK: takt.ii = 1 :
func.func @row_by_row(%a: memref<32x4xf32>) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c32 = arith.constant 32 : index
  scf.for %i = %c0 to %c32 step %c1 {
    %row = memref.subview %a[%i, 0] [1, 4] [1, 1] : memref<32x4xf32> to memref<4xf32, strided<[1], offset: ?>>
    %v = memref.load %row[%c0] : memref<4xf32, strided<[1], offset: ?>>
    %w = arith.addf %v, %v : f32
    memref.store %w, %row[%c0] : memref<4xf32, strided<[1], offset: ?>>
  }
  return
}

// Three accesses in a cycle need the ports of both buffers.
// CHECK-LABEL: func.func @swapped(
// CHECK: takt.ii = 1 :
func.func @swapped(%a: memref<128xf32>, %b: memref<128xf32>) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c3 = arith.constant 3 : index
  scf.for %t = %c0 to %c3 step %c1 iter_args(%p = %a, %q = %b) -> (memref<128xf32>, memref<128xf32>) {
    affine.for %i = 1 to 127 {
      %l = affine.load %p[%i - 1] : memref<128xf32>
      %r = affine.load %p[%i + 1] : memref<128xf32>
      %s = arith.addf %l, %r : f32
      affine.store %s, %q[%i] : memref<128xf32>
    }
    scf.yield %q, %p : memref<128xf32>, memref<128xf32>
  }
  return
}

// CHECK-LABEL: func.func @not_swapped(
// CHECK: takt.ii = 6 :
func.func @not_swapped(%a: memref<128xf32>, %b: memref<128xf32>) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c3 = arith.constant 3 : index
  scf.for %t = %c0 to %c3 step %c1 iter_args(%p = %a, %q = %b) -> (memref<128xf32>, memref<128xf32>) {
    affine.for %i = 1 to 127 {
      %l = affine.load %p[%i - 1] : memref<128xf32>
      %r = affine.load %p[%i + 1] : memref<128xf32>
      %s = arith.addf %l, %r : f32
      affine.store %s, %q[%i] : memref<128xf32>
    }
    scf.yield %q, %q : memref<128xf32>, memref<128xf32>
  }
  return
}

// CHECK-LABEL: func.func @selected(
// CHECK: takt.ii = 1 :
func.func @selected(%a: memref<128xf32>, %b: memref<128xf32>, %c: i1) {
  %p = arith.select %c, %a, %b : memref<128xf32>
  %q = arith.select %c, %b, %a : memref<128xf32>
  affine.for %i = 1 to 127 {
    %l = affine.load %p[%i - 1] : memref<128xf32>
    %r = affine.load %p[%i + 1] : memref<128xf32>
    %s = arith.addf %l, %r : f32
    affine.store %s, %q[%i] : memref<128xf32>
  }
  return
}

// CHECK-LABEL: func.func @selected_apart(
// CHECK: takt.ii = 6 :
func.func @selected_apart(%a: memref<128xf32>, %b: memref<128xf32>, %c: i1, %d: i1) {
  %p = arith.select %c, %a, %b : memref<128xf32>
  %q = arith.select %d, %b, %a : memref<128xf32>
  affine.for %i = 1 to 127 {
    %l = affine.load %p[%i - 1] : memref<128xf32>
    %r = affine.load %p[%i + 1] : memref<128xf32>
    %s = arith.addf %l, %r : f32
    affine.store %s, %q[%i] : memref<128xf32>
  }
  return
}

// CHECK-LABEL: func.func @step(
// CHECK: takt.ii = 1 :
func.func @step(%p: memref<128xf32>, %q: memref<128xf32>) {
  affine.for %i = 1 to 127 {
    %l = affine.load %p[%i - 1] : memref<128xf32>
    %r = affine.load %p[%i + 1] : memref<128xf32>
    %s = arith.addf %l, %r : f32
    affine.store %s, %q[%i] : memref<128xf32>
  }
  return
}

// CHECK-LABEL: func.func @in_place(
// CHECK: takt.ii = 1 :
func.func @in_place(%p: memref<128xf32>, %q: memref<128xf32>) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c32 = arith.constant 32 : index
  scf.for %i = %c0 to %c32 step %c1 {
    %v = memref.load %p[%i] : memref<128xf32>
    %w = arith.addf %v, %v : f32
    memref.store %w, %q[%i] : memref<128xf32>
  }
  return
}

// CHECK-LABEL: func.func @stencil_in_place(
// CHECK: takt.ii = 6 :
func.func @stencil_in_place(%p: memref<128xf32>, %q: memref<128xf32>) {
  affine.for %i = 1 to 127 {
    %l = affine.load %p[%i - 1] : memref<128xf32>
    %r = affine.load %p[%i + 1] : memref<128xf32>
    %s = arith.addf %l, %r : f32
    affine.store %s, %q[%i] : memref<128xf32>
  }
  return
}

// CHECK-LABEL: func.func @caller(
func.func @caller(%a: memref<128xf32>, %b: memref<128xf32>) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c3 = arith.constant 3 : index
  scf.for %t = %c0 to %c3 step %c1 iter_args(%p = %a, %q = %b) -> (memref<128xf32>, memref<128xf32>) {
    func.call @step(%p, %q) : (memref<128xf32>, memref<128xf32>) -> ()
    scf.yield %q, %p : memref<128xf32>, memref<128xf32>
  }
  func.call @in_place(%a, %a) : (memref<128xf32>, memref<128xf32>) -> ()
  func.call @stencil_in_place(%a, %a) : (memref<128xf32>, memref<128xf32>) -> ()
  return
}
