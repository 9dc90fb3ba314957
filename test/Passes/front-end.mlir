// The forms that C front ends write.
//
// RUN: takt-opt %s --takt-hls -o %t
// RUN: FileCheck %s < %t
// RUN: takt-sim %t --check --seed=3
// RUN: takt-opt %s --takt-hls="target=at94k" | takt-sim --check
// RUN: takt-opt %s --takt-hls="target=virtex2-reconfig pipeline=false" | takt-sim --check
// RUN: takt-opt %t --takt-lift | mlir-opt | takt-opt --takt-hls | diff %t -

// CHECK: module attributes {{.*}}llvm.target_triple
module attributes {llvm.target_triple = "x86_64-unknown-linux-gnu"} {
  memref.global "private" constant @taps : memref<3xf64> = dense<[0.25, 0.5, 0.25]>
  memref.global @count : memref<i32> = dense<0>
  func.func private @report(f64)

  // Row i runs i iterations of interval 1 and length 2, and the empty row takes a cycle: 1 + (1 + 1) + ... + (5 + 1).
  // CHECK-LABEL: func.func @triangle
  // CHECK-SAME: takt.cycles = 21
  func.func @triangle(%m: memref<6x6xf32>, %n: memref<6x6xf32>) {
    affine.for %i = 0 to 6 {
      affine.for %j = 0 to affine_map<(i) -> (i)>(%i) {
        %x = affine.load %m[%i, %j] : memref<6x6xf32>
        affine.store %x, %n[%j, %i] : memref<6x6xf32>
      }
    }
    return
  }

  // CHECK-LABEL: func.func @filter
  // CHECK-SAME: llvm.linkage
  // CHECK-NOT: takt.cycles
  // CHECK-SAME: takt.status = "optimal"
  func.func @filter(%size: i32, %in: memref<?xf64>, %out: memref<?xf64>)
      attributes {llvm.linkage = #llvm.linkage<external>} {
    %n = arith.index_cast %size : i32 to index
    %zero = arith.constant 0.0 : f64
    %sum = memref.alloca() : memref<f64>
    %undefined = llvm.mlir.undef : f64
    affine.store %undefined, %sum[] : memref<f64>
    %taps = memref.get_global @taps : memref<3xf64>
    affine.for %i = 0 to %n {
      affine.store %zero, %sum[] : memref<f64>
      affine.for %k = max affine_map<(i) -> (0, i - 2)>(%i) to min affine_map<(i)[n] -> (i + 1, n)>(%i)[%n] {
        %tap = affine.apply affine_map<(i, k) -> (i - k)>(%i, %k)
        %w = affine.load %taps[%tap] : memref<3xf64>
        %x = affine.load %in[%k] : memref<?xf64>
        %old = affine.load %sum[] : memref<f64>
        %new = math.fma %w, %x, %old : f64
        affine.store %new, %sum[] : memref<f64>
      }
      affine.if affine_set<(i) : (i - 2 >= 0)>(%i) {
        %y = affine.load %sum[] : memref<f64>
        affine.store %y, %out[%i] : memref<?xf64>
        func.call @report(%y) : (f64) -> ()
      }
    }
    return
  }

  // CHECK-LABEL: func.func @halve
  // CHECK: } attributes {takt.bound = {{.*}} takt.status = "optimal"}
  func.func @halve(%start: i32) -> f32 {
    %c1 = arith.constant 1 : i32
    %count = memref.get_global @count : memref<i32>
    %end = scf.while (%x = %start) : (i32) -> i32 {
      %more = arith.cmpi sgt, %x, %c1 : i32
      scf.condition(%more) %x : i32
    } do {
    ^bb0(%x: i32):
      %steps = memref.load %count[] : memref<i32>
      %next = arith.addi %steps, %c1 : i32
      memref.store %next, %count[] : memref<i32>
      %half = arith.shrsi %x, %c1 : i32
      scf.yield %half : i32
    }
    %real = arith.sitofp %end : i32 to f32
    %result = math.exp %real : f32
    return %result : f32
  }
}
