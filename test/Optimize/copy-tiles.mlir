// The operands take 18 KB, and there are 12 to spare. 110,592 products on 16 units take 6,912 cycles.
// RUN: takt-opt %s --takt-hls="optimize=true explain=true" -o %t 2>&1 | FileCheck %s --check-prefix=REMARK
// RUN: FileCheck %s < %t
// RUN: takt-sim %t --check --against=%s
// REMARK: remark: copied tiles of the operands that are reused into partitioned buffers, each while the one before is used
// CHECK: @product{{.*}} takt.cycles = {{[789][0-9][0-9][0-9]}} :
// CHECK: arith.mulf
// CHECK: takt.beside
// CHECK: arith.mulf
// CHECK: takt.beside

// The rewrites alone, with a tile that does not divide the sizes.
// RUN: takt-opt %s --takt-rewrite="name=copy-tiles factor=10" -o %t.tiles
// RUN: FileCheck %s --check-prefix=TILES < %t.tiles
// RUN: takt-opt %t.tiles --takt-rewrite="name=interleave factor=2" --takt-hls | takt-sim --check --against=%s
// TILES: memref.alloc() : memref<10x48xf32>
// TILES: %[[FIRST:.*]] = memref.alloc() : memref<48x10xf32>
// TILES: %[[SECOND:.*]] = memref.alloc() : memref<48x10xf32>
// TILES: 0 to 48 step 20
// TILES: affine.load %[[FIRST]][
// TILES: affine.store %{{.*}}, %[[SECOND]][
// TILES: affine.load %[[SECOND]][
// TILES: affine.store %{{.*}}, %[[FIRST]][

// RUN: takt-opt %s --takt-rewrite=name=copy-operands --takt-rewrite="name=widen factor=2" -o %t.whole
// RUN: FileCheck %s --check-prefix=WHOLE < %t.whole
// RUN: takt-opt %t.whole --takt-hls | takt-sim --check --against=%s
// WHOLE-COUNT-2: memref.alloc() : memref<48x48xf32>
// WHOLE-COUNT-8: arith.mulf
// WHOLE-NOT: arith.mulf

takt.target "wide" attributes {clock_period = 8.0} {
  takt.unit "fadd" {ops = ["arith.addf"], latency = 5, count = 16}
  takt.unit "fmul" {ops = ["arith.mulf"], latency = 4, count = 16}
  takt.memory "ram" {ports = 2, read = 1, write = 1, spare = 12000}
}

func.func @product(%a: memref<48x48xf32>, %b: memref<48x48xf32>, %c: memref<48x48xf32>) {
  affine.for %i = 0 to 48 {
    affine.for %k = 0 to 48 {
      affine.for %j = 0 to 48 {
        %x = affine.load %a[%i, %k] : memref<48x48xf32>
        %y = affine.load %b[%k, %j] : memref<48x48xf32>
        %old = affine.load %c[%i, %j] : memref<48x48xf32>
        %product = arith.mulf %x, %y : f32
        %next = arith.addf %old, %product : f32
        affine.store %next, %c[%i, %j] : memref<48x48xf32>
      }
    }
  }
  return
}
