// RUN: takt-opt %s --takt-hls="target=xc7z020 optimize=true explain=true" -o %t 2> %t.remarks
// RUN: FileCheck %s < %t
// RUN: FileCheck %s --check-prefix=REMARK < %t.remarks
// RUN: takt-sim %t --check --against=%s

// CHECK-NOT: func.func private
func.func private @square(%x: memref<300xf32>, %t: memref<300xf32>) {
  linalg.mul ins(%x, %x : memref<300xf32>, memref<300xf32>) outs(%t : memref<300xf32>)
  return
}
func.func private @double(%t: memref<300xf32>, %y: memref<300xf32>) {
  linalg.add ins(%t, %t : memref<300xf32>, memref<300xf32>) outs(%y : memref<300xf32>)
  return
}

// CHECK-LABEL: @across_calls
// CHECK-SAME: takt.cycles = {{[123]?[0-9][0-9]}} :
// CHECK-NOT: memref.alloc
// REMARK-DAG: remark: inlined 'square'
// REMARK-DAG: remark: fused loops
// REMARK-DAG: remark: dropped this array
func.func @across_calls(%x: memref<300xf32>, %y: memref<300xf32>) {
  %t = memref.alloc() : memref<300xf32>
  call @square(%x, %t) : (memref<300xf32>, memref<300xf32>) -> ()
  call @double(%t, %y) : (memref<300xf32>, memref<300xf32>) -> ()
  memref.dealloc %t : memref<300xf32>
  return
}

// CHECK-LABEL: @behind
// CHECK-SAME: takt.cycles = {{[123]?[0-9][0-9]}} :
func.func @behind(%x: memref<303xf32>, %t: memref<303xf32>, %y: memref<300xf32>) {
  linalg.mul ins(%x, %x : memref<303xf32>, memref<303xf32>) outs(%t : memref<303xf32>)
  affine.for %i = 0 to 300 {
    %0 = affine.load %t[%i + 3] : memref<303xf32>
    %1 = arith.addf %0, %0 : f32
    affine.store %1, %y[%i] : memref<300xf32>
  }
  return
}

// The sum's root and an allocation stand between two loops that can run at once.
// CHECK-LABEL: @gap
// CHECK: takt.beside
func.func @gap(%x: memref<50xf32>, %y: memref<300xi32>, %zero: f32) -> (f32, memref<300xi32>) {
  %sum = affine.for %i = 0 to 50 iter_args(%s = %zero) -> f32 {
    %0 = affine.load %x[%i] : memref<50xf32>
    %1 = arith.addf %s, %0 : f32
    affine.yield %1 : f32
  }
  %root = math.sqrt %sum : f32
  %t = memref.alloc() : memref<300xi32>
  linalg.add ins(%y, %y : memref<300xi32>, memref<300xi32>) outs(%t : memref<300xi32>)
  return %root, %t : f32, memref<300xi32>
}

// Two chains, of a long and a short nest and the reverse, are written in turns.
// CHECK-LABEL: @chains
// CHECK-SAME: takt.cycles = {{[1-4]?[0-9][0-9]}} :
// REMARK-DAG: remark: reordered the nests from here on
func.func @chains(%a: memref<300xi32>, %b: memref<300xi32>, %c: memref<300xi32>, %d: memref<300xi32>, %k: i32) {
  %0 = affine.for %i = 0 to 300 iter_args(%s = %k) -> i32 {
    %v = affine.load %a[%i] : memref<300xi32>
    %n = arith.subi %v, %s : i32
    affine.store %n, %a[%i] : memref<300xi32>
    affine.yield %n : i32
  }
  %1 = affine.for %i = 0 to 20 iter_args(%s = %k) -> i32 {
    %v = affine.load %b[%i] : memref<300xi32>
    %n = arith.subi %v, %s : i32
    affine.store %n, %b[%i] : memref<300xi32>
    affine.yield %n : i32
  }
  affine.for %i = 0 to 20 {
    %v = affine.load %a[299 - %i] : memref<300xi32>
    affine.store %v, %c[%i] : memref<300xi32>
  }
  affine.for %i = 0 to 300 {
    %v = affine.load %b[299 - %i] : memref<300xi32>
    affine.store %v, %d[%i] : memref<300xi32>
  }
  return
}
