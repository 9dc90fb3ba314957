// RUN: takt-opt %s --takt-hls="target=xc7z020 optimize=true explain=true" -o %t 2> %t.remarks
// RUN: FileCheck %s < %t
// RUN: FileCheck %s --check-prefix=REMARK < %t.remarks
// RUN: takt-sim %t --check --against=%s

// In a pipeline, every iteration would wait for this division.
func.func private @normalise(%cell: memref<f32>, %by: f32) {
  %0 = affine.load %cell[] : memref<f32>
  %1 = arith.divf %0, %by : f32
  affine.store %1, %cell[] : memref<f32>
  return
}
func.func private @square(%x: f32) -> f32 {
  %0 = arith.mulf %x, %x : f32
  return %0 : f32
}

// RUN: takt-opt %s --takt-hls=target=xc7z020 | grep -o '@by_counter.*takt.cycles = [0-9]*' > %t.written
// RUN: grep -o '@by_counter.*takt.cycles = [0-9]*' %t | diff - %t.written
// CHECK-LABEL: @by_counter
// CHECK: call @normalise
// REMARK-NOT: inlined 'normalise'
func.func @by_counter(%cell: memref<f32>, %y: memref<600xf32>, %k: f32) {
  affine.for %i = 0 to 600 {
    affine.if affine_set<(i) : (2 - i >= 0)>(%i) {
      func.call @normalise(%cell, %k) : (memref<f32>, f32) -> ()
    }
    affine.store %k, %y[%i] : memref<600xf32>
  }
  return
}

// Nothing tells how often the data ask for the call. The other call gains, and
// is judged apart from it.
// CHECK-LABEL: @by_data
// CHECK: call @normalise
// CHECK-NOT: call
// CHECK: takt.ii = 1 :
// REMARK: inlined 'square'
// REMARK-NOT: inlined 'normalise'
// REMARK: optimised 'by_data'
func.func @by_data(%cell: memref<f32>, %flags: memref<600xi1>, %y: memref<600xf32>, %k: f32) {
  affine.for %i = 0 to 600 {
    %flag = affine.load %flags[%i] : memref<600xi1>
    scf.if %flag {
      func.call @normalise(%cell, %k) : (memref<f32>, f32) -> ()
    }
  }
  affine.for %i = 0 to 600 {
    %0 = affine.load %y[%i] : memref<600xf32>
    %1 = func.call @square(%0) : (f32) -> f32
    affine.store %1, %y[%i] : memref<600xf32>
  }
  return
}

// This one gains even if it is never made. The gain counts from the cycles as written.
// RUN: takt-opt %s --takt-hls=target=xc7z020 | FileCheck %s --check-prefix=WRITTEN
// WRITTEN: @harmless{{.*}}takt.cycles = 450 :
// CHECK-LABEL: @harmless
// CHECK-NOT: call
// CHECK: takt.ii = 1 :
// REMARK: optimised 'harmless': 450 cycles become
func.func @harmless(%y: memref<100xf32>, %z: memref<100xf32>) {
  affine.for %i = 0 to 100 {
    %0 = affine.load %y[%i] : memref<100xf32>
    affine.store %0, %z[%i] : memref<100xf32>
    affine.if affine_set<(i) : (i - 50 >= 0)>(%i) {
      %1 = func.call @square(%0) : (f32) -> f32
      affine.store %1, %y[%i] : memref<100xf32>
    }
  }
  return
}
