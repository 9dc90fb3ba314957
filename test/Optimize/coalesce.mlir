// RUN: takt-opt %s --takt-hls="target=xc7z020 optimize=true" -o %t
// RUN: FileCheck %s < %t
// RUN: takt-sim %t --check --against=%s
// RUN: takt-opt %s --takt-rewrite="name=coalesce target=xc7z020" | FileCheck %s --check-prefix=FORCED

memref.global "private" constant @starts : memref<13xi32> = dense<[0, 4, 4, 7, 12, 13, 16, 20, 20, 25, 28, 31, 36]>

// The edges of a graph, with nodes that have none.
// CHECK-LABEL: func @heaviest
// CHECK-NOT: .for
// CHECK: scf.while
// CHECK: takt.ii = 1 :
func.func @heaviest(%weights: memref<36xi32>, %out: memref<12xi32>) {
  %one = arith.constant 1 : index
  %least = arith.constant -1 : i32
  %starts = memref.get_global @starts : memref<13xi32>
  affine.for %node = 0 to 12 {
    %from = affine.load %starts[%node] : memref<13xi32>
    %to = affine.load %starts[%node + 1] : memref<13xi32>
    %first = arith.index_cast %from : i32 to index
    %end = arith.index_cast %to : i32 to index
    %most = scf.for %edge = %first to %end step %one iter_args(%best = %least) -> i32 {
      %weight = memref.load %weights[%edge] : memref<36xi32>
      %next = arith.maxsi %best, %weight : i32
      scf.yield %next : i32
    }
    affine.store %most, %out[%node] : memref<12xi32>
  }
  return
}

// A Walsh-Hadamard transform, whose groups do not overlap.
// CHECK-LABEL: func @hadamard
// CHECK: scf.while
// CHECK: memref.store {{.*}}takt.distance
// CHECK: takt.ii = 2 :
// FORCED-LABEL: func @hadamard
// FORCED-COUNT-2: takt.distance
func.func @hadamard(%a: memref<1024xf32>) {
  %zero = arith.constant 0 : index
  %one = arith.constant 1 : index
  %two = arith.constant 2 : index
  %end = arith.constant 1024 : index
  affine.for %stage = 0 to 10 {
    %length = arith.shli %two, %stage : index
    %half = arith.divsi %length, %two : index
    scf.for %k = %zero to %end step %length {
      scf.for %j = %zero to %half step %one {
        %low = arith.addi %k, %j : index
        %high = arith.addi %low, %half : index
        %x = memref.load %a[%low] : memref<1024xf32>
        %y = memref.load %a[%high] : memref<1024xf32>
        %sum = arith.addf %x, %y : f32
        %difference = arith.subf %x, %y : f32
        memref.store %sum, %a[%low] : memref<1024xf32>
        memref.store %difference, %a[%high] : memref<1024xf32>
      }
    }
  }
  return
}

// Here each group reaches into the next.
// FORCED-LABEL: func @overlapping
// FORCED: scf.while
// FORCED-NOT: takt.distance
// FORCED: return
func.func @overlapping(%a: memref<64xi32>) {
  %zero = arith.constant 0 : index
  %one = arith.constant 1 : index
  %end = arith.constant 32 : index
  affine.for %stage = 0 to 4 {
    %half = arith.shli %one, %stage : index
    scf.for %k = %zero to %end step %half {
      scf.for %j = %zero to %half step %one {
        %low = arith.addi %k, %j : index
        %high = arith.addi %low, %half : index
        %x = memref.load %a[%low] : memref<64xi32>
        memref.store %x, %a[%high] : memref<64xi32>
      }
    }
  }
  return
}
