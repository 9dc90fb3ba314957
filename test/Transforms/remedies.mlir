// What cannot be scheduled names the passes that lower it, and they do.
//
// RUN: split-file %s %t
// DEFINE: %{refused} = takt-opt --takt-hls --verify-diagnostics -o /dev/null
// DEFINE: %{runs} = --takt-hls | takt-sim --check
// RUN: %{refused} %t/linalg
// RUN: takt-opt %t/linalg --convert-linalg-to-affine-loops %{runs}
// RUN: %{refused} %t/tensor
// RUN: takt-opt %t/tensor --convert-elementwise-to-linalg --one-shot-bufferize=bufferize-function-boundaries \
// RUN:   --convert-linalg-to-affine-loops %{runs}
// RUN: %{refused} %t/forall
// RUN: takt-opt %t/forall --scf-forall-to-for %{runs}
// RUN: %{refused} %t/parallel
// RUN: takt-opt %t/parallel --lower-affine --scf-parallel-for-to-nested-fors %{runs}
// RUN: %{refused} %t/delinearize
// RUN: takt-opt %t/delinearize --affine-expand-index-ops %{runs}
// RUN: %{refused} %t/branch
// RUN: takt-opt %t/branch --lift-cf-to-scf %{runs}
// RUN: %{refused} %t/reshape
// RUN: takt-opt %t/reshape --memref-expand %{runs}
// RUN: %{refused} %t/others
// RUN: takt-opt --expand-realloc --canonicalize --cse --inline --affine-loop-tile %t/others -o /dev/null

//--- linalg
func.func @f(%a: memref<2x3xf32>, %b: memref<3x2xf32>, %c: memref<2x2xf32>) {
  // expected-error @+1 {{cannot schedule 'linalg.matmul'; run --convert-linalg-to-affine-loops first}}
  linalg.matmul ins(%a, %b : memref<2x3xf32>, memref<3x2xf32>) outs(%c : memref<2x2xf32>)
  return
}

//--- tensor
func.func @f(%a: tensor<4xf32>) -> tensor<4xf32> {
  // expected-error @+1 {{cannot schedule 'arith.addf'; run --convert-elementwise-to-linalg, --one-shot-bufferize}}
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

//--- delinearize
func.func @f(%i: index) -> index {
  // expected-error @+1 {{run --affine-expand-index-ops first}}
  %0:2 = affine.delinearize_index %i into (4, 4) : index, index
  return %0#1 : index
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

//--- others
func.func @f(%m: memref<4xf32>, %v: vector<4xf32>, %g: () -> ()) {
  // expected-error @+1 {{run --expand-realloc first}}
  %0 = memref.realloc %m : memref<4xf32> to memref<8xf32>
  // expected-error @+1 {{write it as linalg.copy}}
  memref.copy %m, %m : memref<4xf32> to memref<4xf32>
  // expected-error @+1 {{run --canonicalize first, if the callee is known}}
  func.call_indirect %g() : () -> ()
  // expected-error @+1 {{cannot schedule 'arith.addf': target 'generic' has no unit for it with these types}}
  %1 = arith.addf %v, %v : vector<4xf32>
  return
}
