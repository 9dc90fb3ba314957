// Both of the paper's solvers prove a block at a real load time by themselves.
//
// DEFINE: %{solve} = takt-opt %root/hls-examples/rls-update.mlir --takt-lower-to-units=target=virtex2-reconfig
// RUN: %{solve} --takt-schedule="solver=ilp" | FileCheck %s --check-prefix=PROVED
// RUN: %{solve} --takt-schedule="solver=ilp warm-start=false" | FileCheck %s --check-prefix=PROVED
// RUN: %{solve} --takt-schedule="solver=bnb" | FileCheck %s --check-prefix=PROVED
// RUN: %{solve} --takt-schedule="solver=bnb warm-start=false" | FileCheck %s --check-prefix=PROVED
// PROVED: func.func @rls{{.*}} takt.length = 261329 {{.*}} takt.status = "optimal"

// RUN: takt-opt %s --pass-pipeline="builtin.module(func.func(affine-loop-unroll{unroll-factor=16}))" \
// RUN:   | takt-opt --takt-hls="target=virtex2-reconfig solver=list effort=50" | FileCheck %s

// All 16 products come before the first sum: two loads of 37,312 cycles.
// CHECK-LABEL: func.func @dot
// CHECK: takt.ii = 74{{[0-9][0-9][0-9]}} :
func.func @dot(%a: memref<64xf32>, %b: memref<64xf32>, %total: memref<f32>) {
  affine.for %i = 0 to 64 {
    %x = affine.load %a[%i] : memref<64xf32>
    %y = affine.load %b[%i] : memref<64xf32>
    %product = arith.mulf %x, %y : f32
    %old = affine.load %total[] : memref<f32>
    %new = arith.addf %old, %product : f32
    affine.store %new, %total[] : memref<f32>
  }
  return
}
