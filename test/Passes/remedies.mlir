// What cannot be scheduled names its remedies, and they work.
//
// RUN: split-file %s %t
// RUN: for part in linalg any-size tensor tosa forall parallel reduction branch reshape realloc copy \
// RUN:     index complex vector; do \
// RUN:   takt-opt %t/$part --takt-hls --verify-diagnostics -o /dev/null || exit 1; \
// RUN:   takt-opt %t/$part --takt-hls=optimize=true | takt-sim --against=%t/$part || exit 1; \
// RUN:   passes=$(not takt-opt %t/$part --takt-hls 2>&1 | grep -m1 ' error: ' | sed 's/.*or run//; s/ and / /; s/first$//'); \
// RUN:   takt-opt %t/$part $passes --takt-hls | takt-sim --check || exit 1; \
// RUN: done
// RUN: takt-opt %t/indirect --takt-hls --verify-diagnostics -o /dev/null
// RUN: takt-opt %t/indirect --canonicalize --takt-hls | takt-sim --check
// RUN: takt-opt %t/hopeless --takt-hls --verify-diagnostics -o /dev/null
// RUN: takt-opt %t/hopeless --takt-hls=optimize=true --verify-diagnostics -o /dev/null
// RUN: takt-opt --expand-realloc --canonicalize --cse --inline --affine-loop-tile %t/realloc -o /dev/null
//
// RUN: not takt-opt %t/foreign --takt-hls 2>&1 | FileCheck %s --check-prefix=FOREIGN
// RUN: takt-opt %t/foreign --takt-hls --allow-unregistered-dialect -o %t/scheduled
// RUN: not takt-sim %t/scheduled 2>&1 | FileCheck %s --check-prefix=FOREIGN
// RUN: takt-sim %t/scheduled --check --allow-unregistered-dialect
// FOREIGN: error: {{.*}}-allow-unregistered-dialect

//--- linalg
func.func @f(%a: memref<2x3xf32>, %b: memref<3x2xf32>, %c: memref<2x2xf32>) {
  // expected-error @+1 {{cannot schedule 'linalg.matmul'; use optimize=true, or run --convert-linalg-to-affine-loops first}}
  linalg.matmul ins(%a, %b : memref<2x3xf32>, memref<3x2xf32>) outs(%c : memref<2x2xf32>)
  return
}

//--- tensor
func.func @f(%a: tensor<4xf32>) -> tensor<4xf32> {
  // expected-error @+1 {{cannot schedule 'arith.addf'; use optimize=true, or run --takt-front-end first}}
  %0 = arith.addf %a, %a : tensor<4xf32>
  return %0 : tensor<4xf32>
}

//--- forall
func.func @f(%m: memref<4xf32>, %x: f32) {
  // expected-error @+1 {{run --scf-forall-to-for first}}
  scf.forall (%i) in (4) {
    memref.store %x, %m[%i] : memref<4xf32>
  }
  return
}

//--- parallel
func.func @f(%m: memref<4xf32>, %x: f32) {
  // expected-error @+1 {{run --lower-affine and --scf-parallel-for-to-nested-fors first}}
  affine.parallel (%i) = (0) to (4) {
    affine.store %x, %m[%i] : memref<4xf32>
  }
  return
}

//--- branch
func.func @f(%c: i1, %a: f32, %b: f32) -> f32 {
  // expected-error @+1 {{run --lift-cf-to-scf first}}
  cf.cond_br %c, ^left, ^right
^left:
  return %a : f32
^right:
  return %b : f32
}

//--- reshape
func.func @f(%m: memref<4xf32>) -> index {
  %c0 = arith.constant 0 : index
  %shape = memref.alloca() : memref<1xindex>
  %c4 = arith.constant 4 : index
  memref.store %c4, %shape[%c0] : memref<1xindex>
  // expected-error @+1 {{run --memref-expand first}}
  %0 = memref.reshape %m(%shape) : (memref<4xf32>, memref<1xindex>) -> memref<?xf32>
  %1 = memref.dim %0, %c0 : memref<?xf32>
  return %1 : index
}

//--- any-size
func.func @f(%m: memref<?xf32>, %x: f32) {
  // expected-error @+1 {{run --convert-linalg-to-loops first}}
  linalg.fill ins(%x : f32) outs(%m : memref<?xf32>)
  return
}

//--- tosa
func.func @f(%a: tensor<1x2x3xf32>, %b: tensor<1x3x2xf32>) -> tensor<4xf32> {
  %zero = "tosa.const"() {values = dense<0.0> : tensor<1xf32>} : () -> tensor<1xf32>
  // expected-error @+1 {{cannot schedule 'tosa.matmul'; use optimize=true, or run --takt-front-end first}}
  %0 = tosa.matmul %a, %b, %zero, %zero : (tensor<1x2x3xf32>, tensor<1x3x2xf32>, tensor<1xf32>, tensor<1xf32>) -> tensor<1x2x2xf32>
  %shape = tosa.const_shape {values = dense<4> : tensor<1xindex>} : () -> !tosa.shape<1>
  // expected-error @+1 {{cannot schedule 'tosa.reshape'; use optimize=true}}
  %1 = tosa.reshape %0, %shape : (tensor<1x2x2xf32>, !tosa.shape<1>) -> tensor<4xf32>
  return %1 : tensor<4xf32>
}

//--- reduction
func.func @f(%m: memref<4xf32>) -> f32 {
  // expected-error @+1 {{run --takt-front-end first}}
  %0 = affine.parallel (%i) = (0) to (4) reduce ("addf") -> f32 {
    %x = affine.load %m[%i] : memref<4xf32>
    affine.yield %x : f32
  }
  return %0 : f32
}

//--- realloc
func.func @f(%x: f32) -> f32 {
  %m = memref.alloc() : memref<4xf32>
  affine.store %x, %m[1] : memref<4xf32>
  // expected-error @+1 {{run --takt-front-end first}}
  %0 = memref.realloc %m : memref<4xf32> to memref<8xf32>
  %1 = affine.load %0[1] : memref<8xf32>
  return %1 : f32
}

//--- copy
func.func @f(%a: memref<4xf32>, %b: memref<4xf32>) {
  // expected-error @+1 {{run --takt-front-end first}}
  memref.copy %a, %b : memref<4xf32> to memref<4xf32>
  return
}

//--- index
func.func @f(%i: index) -> index {
  // expected-error @+1 {{run --takt-front-end first}}
  %0 = index.mul %i, %i
  return %0 : index
}

//--- complex
func.func @f(%z: complex<f32>) -> complex<f32> {
  // expected-error @+1 {{run --takt-front-end first}}
  %0 = complex.mul %z, %z : complex<f32>
  return %0 : complex<f32>
}

//--- vector
func.func @f(%v: vector<4xf32>) -> vector<4xf32> {
  // expected-error @+1 {{run --takt-front-end first}}
  %0 = arith.addf %v, %v : vector<4xf32>
  return %0 : vector<4xf32>
}

//--- indirect
func.func private @g()
func.func @f() {
  %g = func.constant @g : () -> ()
  // expected-error @+1 {{run --canonicalize first, if the callee is known}}
  func.call_indirect %g() : () -> ()
  return
}

//--- hopeless
func.func @f(%v: vector<[4]xf32>) {
  // expected-error @+1 {{cannot schedule 'arith.addf': target 'generic' has no unit for it with these types}}
  %0 = arith.addf %v, %v : vector<[4]xf32>
  return
}

//--- foreign
takt.target "mine" {
  takt.unit "core" {ops = ["mine.mix"], latency = 2}
}
func.func @f(%x: i32) -> i32 {
  %0 = "mine.mix"(%x) : (i32) -> i32
  return %0 : i32
}
