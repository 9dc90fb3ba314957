// RUN: takt-opt %s --takt-hls="target=generic" -o %t && FileCheck %s < %t
// RUN: takt-sim %t --check --function=scatter
// RUN: takt-sim %t --check --function=rows
// RUN: takt-sim %t --check --function=ring --arg=0=0,1,2,0,1,2
// RUN: not takt-sim %t --function=ring --arg=0=0,1,2,3,2,4 2>&1 | FileCheck %s --check-prefix=DATA
// RUN: not takt-sim %t --function=untrue 2>&1 | FileCheck %s --check-prefix=ALWAYS
// RUN: takt-opt %s --takt-hls="target=generic explain" -o /dev/null 2>&1 \
// RUN:   | FileCheck %s --check-prefix=WHY --implicit-check-not=assumed

// CHECK-LABEL: @scatter
// CHECK: takt.ii = 1 :
func.func @scatter(%keys: memref<40xindex>, %a: memref<40xf32>) {
  affine.for %i = 0 to 40 {
    %k = affine.load %keys[%i] : memref<40xindex>
    %v = memref.load %a[%k] : memref<40xf32>
    %w = arith.addf %v, %v : f32
    memref.store %w, %a[%k] {takt.distance = 40} : memref<40xf32>
  }
  return
}

// CHECK-LABEL: @ring
// CHECK: takt.ii = 2 :
// DATA: error: {{.*}}'takt.distance = 3' is broken: iteration 4 touches the place of this access in iteration 2
func.func @ring(%keys: memref<6xindex>, %a: memref<8xf32>) {
  affine.for %i = 0 to 6 {
    %k = affine.load %keys[%i] : memref<6xindex>
    %v = memref.load %a[%k] {takt.distance = 3} : memref<8xf32>
    %w = arith.addf %v, %v : f32
    memref.store %w, %a[%k] : memref<8xf32>
  }
  return
}

// The promise ends with its loop, so the next row must wait.
// CHECK-LABEL: @rows
// CHECK: takt.ii = 1 :
// CHECK: takt.gap = 5 :
func.func @rows(%keys: memref<2xindex>, %a: memref<8xf32>) {
  affine.for %i = 0 to 4 {
    affine.for %j = 0 to 2 {
      %k = affine.load %keys[%j] : memref<2xindex>
      %v = memref.load %a[%k] : memref<8xf32>
      %w = arith.addf %v, %v : f32
      memref.store %w, %a[%k] {takt.distance = 8} : memref<8xf32>
    }
  } {takt.flatten = true}
  return
}

// A run with one iteration would hide this.
// ALWAYS: error: {{.*}}'takt.distance = 8' is broken: iteration 1 touches the place of this access in iteration 0
func.func @untrue(%a: memref<?xf32>, %n: index) {
  affine.for %i = 0 to %n {
    %v = affine.load %a[%i] : memref<?xf32>
    %w = arith.addf %v, %v : f32
    affine.store %w, %a[%i + 1] {takt.distance = 8} : memref<?xf32>
  }
  return
}

func.func @unpromised(%keys: memref<40xindex>, %a: memref<80xf32>, %n: index) {
  affine.for %i = 0 to 40 {
    %k = affine.load %keys[%i] : memref<40xindex>
    %v = memref.load %a[%k] : memref<80xf32>
    %w = arith.addf %v, %v : f32
    // WHY: :[[@LINE+1]]:5: remark: the dependence from {{.*}} is assumed, since a subscript depends on data, or is not affine; {{.*}} {takt.distance = N}
    memref.store %w, %a[%k] : memref<80xf32>
  }
  affine.for %i = 0 to 40 {
    %v = affine.load %a[%i] : memref<80xf32>
    %w = arith.addf %v, %v : f32
    // WHY: :[[@LINE+1]]:5: remark: {{.*}} is assumed, since their distance depends on a value that only the run knows
    affine.store %w, %a[%i + symbol(%n)] : memref<80xf32>
  }
  // This one is known.
  affine.for %i = 0 to %n {
    %v = affine.load %a[%i floordiv 2] : memref<80xf32>
    %w = arith.addf %v, %v : f32
    affine.store %w, %a[%i floordiv 2] : memref<80xf32>
  }
  return
}
