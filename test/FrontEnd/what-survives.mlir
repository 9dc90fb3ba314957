// Attributes and locations pass to the new operations, and input that needs nothing is not touched.
//
// RUN: split-file %s %t
// RUN: takt-opt %t/kept --takt-front-end --mlir-print-debuginfo --mlir-print-local-scope \
// RUN:   | FileCheck %t/kept --implicit-check-not=takt.owner
// RUN: takt-opt %t/kept --takt-hls=optimize=true | takt-sim --against=%t/kept
// RUN: takt-opt %t/refused --takt-front-end --split-input-file --verify-diagnostics -o /dev/null
// RUN: takt-opt %t/plain -o %t/written
// RUN: takt-opt %t/plain --takt-front-end | diff %t/written -
// RUN: takt-opt %t/plain --takt-hls=optimize=true | grep 'takt.issue.*vector<4xf32>'
// RUN: takt-opt %t/plain --takt-hls="optimize=true target=generic" | not grep vector

//--- kept
// CHECK-LABEL: func.func @loops
// CHECK: scf.for
// CHECK: scf.for
// CHECK: memref.store {{.*}} {takt.release = 2 : i64} {{.*}}kept":[[#@LINE+9]]:5)
// CHECK: } {takt.max_ii = 3 : i64} loc({{.*}}kept":[[#@LINE+7]]:3)
// CHECK-NEXT: } loc(
// CHECK: affine.for
// CHECK: affine.store {{.*}}kept":[[#@LINE+8]]:3)
// CHECK: } {takt.id = "clear"}
func.func @loops(%m: memref<4x4xf32>, %x: f32) {
  // A nest of two.
  scf.forall (%i, %j) in (4, 4) {
    memref.store %x, %m[%i, %j] {takt.release = 2} : memref<4x4xf32>
  } {takt.max_ii = 3}
  %other = memref.alloc() : memref<4xf32>
  linalg.fill {takt.id = "clear"} ins(%x : f32) outs(%other : memref<4xf32>)
  return
}

// CHECK-LABEL: func.func @lanes
// CHECK-SAME: f32 loc({{.*}}, %arg1: f32 loc({{.*}}, %arg2: memref<4x2xf32> {takt.bank = "b", takt.partition = ["cyclic 2", "none"]}
// CHECK-COUNT-2: arith.addf {{.*}} {takt.deadline = 30 : i64} : f32 loc({{.*}}kept":[[#@LINE+3]]:8)
func.func @lanes(%v: vector<2xf32>, %m: memref<4xvector<2xf32>> {takt.bank = "b", takt.partition = ["cyclic 2"]}) {
  %w = affine.load %m[1] : memref<4xvector<2xf32>>
  %0 = arith.addf %v, %w {takt.deadline = 30} : vector<2xf32>
  affine.store %0, %m[2] : memref<4xvector<2xf32>>
  return
}

//--- refused
func.func @f(%v: vector<2xf32>) -> vector<2xf32> {
  // expected-error @+1 {{'takt.id' would be lost: lowering this 'arith.addf' leaves no single operation to carry it}}
  %0 = arith.addf %v, %v {takt.id = "sum"} : vector<2xf32>
  return %0 : vector<2xf32>
}

// -----

func.func @f(%z: complex<f32>) -> f32 {
  // expected-error @+1 {{'takt.release' would be lost}}
  %0 = complex.re %z {takt.release = 3} : complex<f32>
  return %0 : f32
}

// -----

func.func @f(%v: vector<100x100xf32>) -> vector<100x100xf32> {
  // expected-error @+1 {{cannot turn 'vector<100x100xf32>' into scalars: it has more than 4096 elements}}
  %0 = arith.addf %v, %v : vector<100x100xf32>
  return %0 : vector<100x100xf32>
}

// -----

func.func @f(%v: vector<2xf32>) {
  %0 = arith.addf %v, %v : vector<2xf32>
  affine.for %i = 0 to 2 {
    // expected-error @+1 {{cannot turn this 'vector.print' into scalars}}
    vector.print %0 : vector<2xf32>
  }
  return
}

// -----

func.func @f(%x: f32) -> f32 {
  // expected-error @+1 {{the reduction 'assign' has no defined result}}
  %0 = affine.parallel (%i) = (0) to (4) reduce ("assign") -> f32 {
    affine.yield %x : f32
  }
  return %0 : f32
}

//--- plain
takt.target "wide" {
  takt.unit "simd" {ops = ["arith.addf"], types = [vector<4xf32>], latency = 4}
  takt.memory "bram" {ports = 2, read = 1, write = 1}
}
func.func @f(%m: memref<8xvector<4xf32>>) {
  %unused = arith.constant 1 : index
  affine.for %i = 0 to 8 {
    %x = affine.load %m[%i] : memref<8xvector<4xf32>>
    %y = arith.addf %x, %x : vector<4xf32>
    affine.store %y, %m[%i] : memref<8xvector<4xf32>>
  }
  return
}
