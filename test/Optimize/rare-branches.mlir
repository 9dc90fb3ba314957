// RUN: takt-opt %s --takt-hls="target=xc7z020 optimize=true explain=true" -o %t 2> %t.notes
// RUN: FileCheck %s < %t
// RUN: FileCheck %s --check-prefix=NOTE < %t.notes
// RUN: takt-sim %t --check --against=%s

// The iterations without a division run at an interval of 1.
// NOTE: gave the iterations that take the costly side of the branch at line [[#@LINE+11]] a loop of their own, assuming that 1 iteration in 16 takes the branch
// CHECK-LABEL: func @rescale
// CHECK-COUNT-2: scf.while
// CHECK-NOT: arith.divsi
// CHECK: } attributes {{.*}}takt.ii = 1 :
// CHECK: arith.divsi
func.func @rescale(%a: memref<200xi32>) -> i32 {
  %mark = arith.constant 7 : i32
  %total = affine.for %i = 0 to 200 iter_args(%sum = %mark) -> i32 {
    %x = affine.load %a[%i] : memref<200xi32>
    %isMark = arith.cmpi eq, %x, %mark : i32
    %next = scf.if %isMark -> i32 {
      %quotient = arith.divsi %sum, %x : i32
      scf.yield %quotient : i32
    } else {
      %more = arith.addi %sum, %x : i32
      scf.yield %more : i32
    }
    affine.yield %next : i32
  }
  return %total : i32
}

// This root costs no interval, and two loops would drain at each change.
// CHECK-LABEL: func @roots
// CHECK-NOT: scf.while
// CHECK: return
func.func @roots(%a: memref<200xf32>, %out: memref<200xf32>) {
  %one = arith.constant 1.0 : f32
  affine.for %i = 0 to 200 {
    %x = affine.load %a[%i] : memref<200xf32>
    %isLarge = arith.cmpf ogt, %x, %one : f32
    scf.if %isLarge {
      %root = math.sqrt %x : f32
      affine.store %root, %out[%i] : memref<200xf32>
    }
  }
  return
}
