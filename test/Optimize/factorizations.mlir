// RUN: takt-opt %s --takt-hls="target=virtex2-fp32 optimize=true explain=true" -o %t 2> %t.remarks
// RUN: FileCheck %s < %t
// RUN: FileCheck %s --check-prefix=REMARK < %t.remarks
// DEFINE: %{sim} = takt-sim %t --check --against=%s --function
// RUN: %{sim}=forward
// RUN: %{sim}=backward
// RUN: %{sim}=backward_in_order
// RUN: %{sim}=doolittle

#same = affine_map<(i) -> (i)>

// A division, a product and a difference take 47 cycles in each of 36 columns.
// The division uses the loads and the store of the update.
// CHECK-LABEL: @forward
// CHECK-SAME: takt.cycles = 17{{[0-9][0-9]}} :
// CHECK-COUNT-2: affine.load
// CHECK-NOT: affine.load
// CHECK: affine.store
// CHECK-NOT: affine.store
// CHECK: takt.ii = 1 :
// REMARK: remark: made what stands before the inner loop its first iteration
func.func @forward(%l: memref<36x36xf32>, %x: memref<36xf32>) {
  affine.for %row = 0 to 36 {
    affine.for %column = 0 to #same(%row) {
      %rest = affine.load %x[%row] : memref<36xf32>
      %known = affine.load %x[%column] : memref<36xf32>
      %weight = affine.load %l[%row, %column] : memref<36x36xf32>
      %term = arith.mulf %weight, %known : f32
      %less = arith.subf %rest, %term : f32
      affine.store %less, %x[%row] : memref<36xf32>
    }
    %diagonal = affine.load %l[%row, %row] : memref<36x36xf32>
    %rest = affine.load %x[%row] : memref<36xf32>
    %solved = arith.divf %rest, %diagonal : f32
    affine.store %solved, %x[%row] : memref<36xf32>
  }
  return
}

// The next pivot would be updated last, so the inner loop is reversed.
// CHECK-LABEL: @backward
// CHECK-SAME: takt.cycles = 17{{[0-9][0-9]}} :
func.func @backward(%u: memref<36x36xf32>, %x: memref<36xf32>) {
  affine.for %k = 0 to 36 {
    %diagonal = affine.load %u[35 - %k, 35 - %k] : memref<36x36xf32>
    %last = affine.load %x[35 - %k] : memref<36xf32>
    %solved = arith.divf %last, %diagonal : f32
    affine.store %solved, %x[35 - %k] : memref<36xf32>
    affine.for %i = 0 to affine_map<(k) -> (35 - k)>(%k) {
      %rest = affine.load %x[%i] : memref<36xf32>
      %weight = affine.load %u[%i, 35 - %k] : memref<36x36xf32>
      %term = arith.mulf %weight, %solved : f32
      %less = arith.subf %rest, %term : f32
      affine.store %less, %x[%i] : memref<36xf32>
    }
  }
  return
}

// Here the last iteration must stay the last.
// CHECK-LABEL: @backward_in_order
// CHECK-NOT: = -1 to
func.func @backward_in_order(%u: memref<36x36xf32>, %x: memref<36xf32>, %latest: memref<36xf32>) {
  affine.for %k = 0 to 36 {
    %diagonal = affine.load %u[35 - %k, 35 - %k] : memref<36x36xf32>
    %last = affine.load %x[35 - %k] : memref<36xf32>
    %solved = arith.divf %last, %diagonal : f32
    affine.store %solved, %x[35 - %k] : memref<36xf32>
    affine.for %i = 0 to affine_map<(k) -> (35 - k)>(%k) {
      %rest = affine.load %x[%i] : memref<36xf32>
      %weight = affine.load %u[%i, 35 - %k] : memref<36x36xf32>
      %term = arith.mulf %weight, %solved : f32
      %less = arith.subf %rest, %term : f32
      affine.store %less, %x[%i] : memref<36xf32>
      affine.store %less, %latest[%k] : memref<36xf32>
    }
  }
  return
}

// 14,910 products. Both halves of the matrix are updated right-looking, and the
// loop that divides a column also fills the buffers for it.
// CHECK-LABEL: @doolittle
// CHECK-SAME: takt.cycles = 1{{[5-7][0-9][0-9][0-9]}} :
// REMARK: remark: filled a buffer in an earlier loop
func.func @doolittle(%m: memref<36x36xf32>) {
  affine.for %r = 0 to 36 {
    affine.for %c = 0 to #same(%r) {
      affine.for %p = 0 to #same(%c) {
        %rest = affine.load %m[%r, %c] : memref<36x36xf32>
        %above = affine.load %m[%p, %c] : memref<36x36xf32>
        %left = affine.load %m[%r, %p] : memref<36x36xf32>
        %term = arith.mulf %left, %above : f32
        %less = arith.subf %rest, %term : f32
        affine.store %less, %m[%r, %c] : memref<36x36xf32>
      }
      %rest = affine.load %m[%r, %c] : memref<36x36xf32>
      %pivot = affine.load %m[%c, %c] : memref<36x36xf32>
      %ratio = arith.divf %rest, %pivot : f32
      affine.store %ratio, %m[%r, %c] : memref<36x36xf32>
    }
    affine.for %c = #same(%r) to 36 {
      affine.for %p = 0 to #same(%r) {
        %rest = affine.load %m[%r, %c] : memref<36x36xf32>
        %above = affine.load %m[%p, %c] : memref<36x36xf32>
        %left = affine.load %m[%r, %p] : memref<36x36xf32>
        %term = arith.mulf %left, %above : f32
        %less = arith.subf %rest, %term : f32
        affine.store %less, %m[%r, %c] : memref<36x36xf32>
      }
    }
  }
  return
}
