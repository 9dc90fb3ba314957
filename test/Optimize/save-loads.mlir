// RUN: takt-opt %s --takt-hls="target=virtex2-reconfig optimize=true explain=true" -o %t 2> %t.remarks
// RUN: FileCheck %s < %t
// RUN: FileCheck %s --check-prefix=REMARK < %t.remarks
// RUN: takt-sim %t --check --against=%s

// On one shared port, with a quarter of the memory to spare.
// RUN: takt-opt %s --takt-hls="target=at94k optimize=true" | takt-sim - --check --against=%s

// All products of both nests go into buffers, and then one load serves all sums.
// CHECK-LABEL: @two_nests
// CHECK-COUNT-2: "arith.mulf"{{.*}} on "mul"
// CHECK: takt.reconfigure "add"
// CHECK-NOT: takt.reconfigure
// CHECK: return
// REMARK: remark: split loops, {{.*}}expanded scalars into 3,600 bytes of buffers
// REMARK: remark: reordered this block, so that neighbours share a load of the region
func.func @two_nests(%a: memref<30x30xf32>, %x: memref<30xf32>, %y: memref<30xf32>, %z: memref<30xf32>) {
  affine.for %i = 0 to 30 {
    affine.for %j = 0 to 30 {
      %0 = affine.load %a[%i, %j] : memref<30x30xf32>
      %1 = affine.load %x[%j] : memref<30xf32>
      %2 = arith.mulf %0, %1 : f32
      %3 = affine.load %y[%i] : memref<30xf32>
      %4 = arith.addf %3, %2 : f32
      affine.store %4, %y[%i] : memref<30xf32>
    }
  }
  affine.for %i = 0 to 30 {
    affine.for %j = 0 to 30 {
      %0 = affine.load %a[%j, %i] : memref<30x30xf32>
      %1 = affine.load %x[%j] : memref<30xf32>
      %2 = arith.mulf %0, %1 : f32
      %3 = affine.load %z[%i] : memref<30xf32>
      %4 = arith.addf %3, %2 : f32
      affine.store %4, %z[%i] : memref<30xf32>
    }
  }
  return
}

// 40,000 products do not fit into 65,536 bytes, so they come in three tiles.
// CHECK-LABEL: @tiled
// CHECK: memref.alloc(){{.*}} : memref<13334xf32>
// CHECK: affine.for %{{.*}} = 0 to 3 {
// REMARK: remark: split loops, tiled a loop
func.func @tiled(%x: memref<40000xf32>, %k: f32) {
  affine.for %i = 0 to 40000 {
    %0 = affine.load %x[%i] : memref<40000xf32>
    %1 = arith.mulf %0, %k : f32
    %2 = arith.addf %1, %k : f32
    affine.store %2, %x[%i] : memref<40000xf32>
  }
  return
}

// One division on the processor takes 400 cycles, and loading the divider 37,312.
// CHECK-LABEL: @mean
// CHECK-NOT: takt.reconfigure
// CHECK: "arith.divf"{{.*}} on "microblaze"
// REMARK: [[@LINE+8]]:11: remark: moved 'arith.divf' to the processor
func.func @mean(%x: memref<500xf32>, %n: f32) -> f32 {
  %zero = arith.constant 0.0 : f32
  %sum = affine.for %i = 0 to 500 iter_args(%acc = %zero) -> f32 {
    %0 = affine.load %x[%i] : memref<500xf32>
    %1 = arith.addf %acc, %0 : f32
    affine.yield %1 : f32
  }
  %mean = arith.divf %sum, %n : f32
  return %mean : f32
}

// The user may rule that out.
// CHECK-LABEL: @mean_in_hardware
// CHECK-NOT: "microblaze"
// CHECK: "arith.divf"{{.*}} takt.software = false
func.func @mean_in_hardware(%x: memref<500xf32>, %n: f32) -> f32 {
  %zero = arith.constant 0.0 : f32
  %sum = affine.for %i = 0 to 500 iter_args(%acc = %zero) -> f32 {
    %0 = affine.load %x[%i] : memref<500xf32>
    %1 = arith.addf %acc, %0 : f32
    affine.yield %1 : f32
  }
  %mean = arith.divf %sum, %n {takt.software = false} : f32
  return %mean : f32
}

// The split alone.
// RUN: takt-opt %s --takt-rewrite="name=split-by-unit target=virtex2-reconfig" -o %t.alone
// RUN: FileCheck %s --check-prefix=ALONE < %t.alone
// RUN: takt-opt %t.alone --takt-hls | takt-sim --check --against=%s
// ALONE-LABEL: @two_nests
// ALONE: memref.alloc() : memref<30x30xf32>
// ALONE: arith.mulf
// ALONE: affine.for
// ALONE: arith.addf
// ALONE: memref.dealloc
// ALONE-LABEL: @tiled
// ALONE: memref<13334xf32>

// And the move to the processor.
// RUN: takt-opt %s --takt-rewrite="name=move-to-processor target=virtex2-reconfig" -o %t.software
// RUN: FileCheck %s --check-prefix=SOFTWARE < %t.software
// RUN: takt-opt %t.software --takt-hls | takt-sim --check --against=%s
// SOFTWARE-LABEL: @mean(
// SOFTWARE: arith.divf {{.*}}takt.software = true
// SOFTWARE-LABEL: @mean_in_hardware
// SOFTWARE: arith.divf {{.*}}takt.software = false

// And the reordering.
// RUN: takt-opt %s --takt-rewrite="name=group-by-unit target=virtex2-reconfig" -o %t.grouped
// RUN: FileCheck %s --check-prefix=GROUPED < %t.grouped
// RUN: takt-opt %t.grouped --takt-hls | takt-sim --check --against=%s --function=alternating
// GROUPED-LABEL: @alternating
// GROUPED-COUNT-2: arith.mulf
// GROUPED-COUNT-2: arith.addf
func.func @alternating(%x: f32, %y: f32) -> (f32, f32) {
  %0 = arith.mulf %x, %x : f32
  %1 = arith.addf %0, %y : f32
  %2 = arith.mulf %y, %y : f32
  %3 = arith.addf %2, %x : f32
  return %1, %3 : f32, f32
}
