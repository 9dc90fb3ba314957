// RUN: takt-opt %s --takt-hls="target=xc7z020 optimize=true explain=true" -o %t 2> %t.remarks
// RUN: FileCheck %s < %t
// RUN: FileCheck %s --check-prefix=REMARK < %t.remarks
// RUN: takt-sim %t --check --against=%s --function=search
// RUN: takt-sim %t --check --against=%s --function=converge
// RUN: takt-sim %t --check --against=%s --function=nest

// The test gets its flag some iterations late, and so keeps the interval.
// CHECK-LABEL: @search
// CHECK: scf.while
// CHECK: takt.ii = 1 :
// REMARK: early-exit.mlir:[[@LINE+3]]:{{.*}} ended this loop once its flag leaves it nothing to do
func.func @search(%a: memref<500xf32>, %key: f32) -> i32 {
  %none = arith.constant -1 : i32
  %r = affine.for %i = 0 to 500 iter_args(%found = %none) -> i32 {
    %x = affine.load %a[%i] : memref<500xf32>
    %hit = arith.cmpf ogt, %x, %key : f32
    %open = arith.cmpi eq, %found, %none : i32
    %take = arith.andi %open, %hit : i1
    %at = arith.index_cast %i : index to i32
    %next = arith.select %take, %at, %found : i32
    affine.yield %next : i32
  }
  return %r : i32
}

// CHECK-LABEL: @converge
// CHECK: scf.while
func.func @converge(%error: memref<f32>) {
  %enough = arith.constant 1.0e-3 : f32
  %half = arith.constant 0.5 : f32
  affine.for %i = 0 to 200 {
    %old = affine.load %error[] : memref<f32>
    %size = math.absf %old : f32
    %go = arith.cmpf ogt, %size, %enough : f32
    scf.if %go {
      %new = arith.mulf %old, %half : f32
      affine.store %new, %error[] : memref<f32>
    }
  }
  return
}

// A `return` leaves both loops.
// CHECK-LABEL: @nest
// CHECK-COUNT-2: scf.while
func.func @nest(%a: memref<40x64xi32>, %key: i32) -> i32 {
  %zero = arith.constant 0 : i32
  %r:2 = affine.for %i = 0 to 40 iter_args(%done = %zero, %seen = %zero) -> (i32, i32) {
    %s:2 = affine.for %j = 0 to 64 iter_args(%stop = %done, %last = %seen) -> (i32, i32) {
      %go = arith.cmpi eq, %stop, %zero : i32
      %t:2 = scf.if %go -> (i32, i32) {
        %x = affine.load %a[%i, %j] : memref<40x64xi32>
        %hit = arith.cmpi sgt, %x, %key : i32
        %flag = arith.extui %hit : i1 to i32
        scf.yield %flag, %x : i32, i32
      } else {
        scf.yield %stop, %last : i32, i32
      }
      affine.yield %t#0, %t#1 : i32, i32
    }
    affine.yield %s#0, %s#1 : i32, i32
  }
  return %r#1 : i32
}

// It still stores once the flag is false.
// CHECK-LABEL: @pads
// CHECK-NOT: scf.while
func.func @pads(%a: memref<500xi32>) {
  %true = arith.constant true
  %zero = arith.constant 0 : i32
  %r = affine.for %i = 0 to 500 iter_args(%go = %true) -> i1 {
    %x = affine.load %a[%i] : memref<500xi32>
    %y = arith.select %go, %x, %zero : i32
    affine.store %y, %a[%i] : memref<500xi32>
    %more = arith.cmpi ne, %y, %zero : i32
    affine.yield %more : i1
  }
  return
}
