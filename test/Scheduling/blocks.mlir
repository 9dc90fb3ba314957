// RUN: takt-opt %s --takt-hls="target=virtex2-hsla" -o %t
// RUN: FileCheck %s < %t
// RUN: takt-sim %t --check
// RUN: takt-opt %t --takt-hls | diff %t -
// RUN: takt-opt %s --takt-hls="target=virtex2-hsla" --mlir-disable-threading | diff %t -
// RUN: takt-opt %s --takt-hls="target=virtex2-hsla solver=learn" | FileCheck %s
// RUN: takt-opt %s --takt-hls="target=virtex2-hsla solver=ilp" | FileCheck %s

// Three sums enter the adder at 0, 1 and 2; the products are free to overlap.
// CHECK-LABEL: func.func @one_adder
// CHECK-SAME: takt.bound = 13 : i64, takt.cycles = 13 : i64, takt.length = 13 : i64, takt.status = "optimal"
func.func @one_adder(%a: f32, %b: f32) -> (f32, f32) {
  %0 = arith.addf %a, %a : f32
  %1 = arith.addf %a, %b : f32
  %2 = arith.subf %a, %b : f32
  %3 = arith.mulf %0, %1 : f32
  %4 = arith.mulf %0, %2 : f32
  return %3, %4 : f32, f32
}

// The root waits until three cycles before the second sum.
// CHECK-LABEL: func.func @relative_deadline
// CHECK: takt.id = "root"{{.*}} takt.start = 6
// CHECK: takt.id = "sum"{{.*}} takt.start = 9
func.func @relative_deadline(%a: f32) -> f32 {
  %0 = arith.addf %a, %a : f32
  %1 = math.sqrt %a {takt.id = "root"} : f32
  %2 = arith.addf %0, %1 {takt.id = "sum"} : f32
  takt.lag from "root" to "sum" min 3 max 3
  return %2 : f32
}

// CHECK-LABEL: func.func @window
// CHECK: takt.release = 5 : i64, takt.start = 6
// CHECK: takt.deadline = 14 {{.*}} takt.start = 5
func.func @window(%a: f32, %b: f32) -> (f32, f32) {
  %0 = arith.addf %a, %a {takt.release = 5} : f32
  %1 = arith.addf %b, %b {takt.release = 5, takt.deadline = 14} : f32
  return %0, %1 : f32, f32
}

// CHECK-LABEL: func.func @five_reads_on_two_ports
// CHECK-SAME: takt.length = 3
func.func @five_reads_on_two_ports(%m: memref<8xf32>) {
  %0 = affine.load %m[0] : memref<8xf32>
  %1 = affine.load %m[1] : memref<8xf32>
  %2 = affine.load %m[2] : memref<8xf32>
  %3 = affine.load %m[3] : memref<8xf32>
  %4 = affine.load %m[4] : memref<8xf32>
  return
}

// CHECK-LABEL: func.func @one_bus
// CHECK-SAME: takt.length = 2
func.func @one_bus(%m: memref<f32>, %n: memref<f32>) {
  %0 = memref.load %m[] {takt.uses = ["bus"]} : memref<f32>
  %1 = memref.load %n[] {takt.uses = ["bus"]} : memref<f32>
  return
}

// Read, write and read again of what may be one place.
// CHECK-LABEL: func.func @may_alias
// CHECK-SAME: takt.length = 3
func.func @may_alias(%m: memref<16xf32>, %i: index, %j: index, %x: f32) -> (f32, f32) {
  %0 = memref.load %m[%i] : memref<16xf32>
  memref.store %x, %m[%j] : memref<16xf32>
  %1 = memref.load %m[%i] : memref<16xf32>
  return %0, %1 : f32, f32
}

// CHECK-LABEL: func.func @apart
// CHECK-SAME: takt.length = 1
func.func @apart(%m: memref<16xf32>, %n: memref<16xf32>, %i: index, %x: f32) -> (f32, f32) {
  affine.store %x, %m[symbol(%i)] : memref<16xf32>
  %0 = affine.load %m[symbol(%i) + 1] : memref<16xf32>
  %1 = affine.load %n[symbol(%i)] : memref<16xf32>
  return %0, %1 : f32, f32
}

// CHECK-LABEL: func.func @views_are_one_memory
// CHECK-SAME: takt.length = 2
func.func @views_are_one_memory(%m: memref<8xf32>, %x: f32) -> f32 {
  %half = memref.subview %m[4] [4] [1] : memref<8xf32> to memref<4xf32, strided<[1], offset: 4>>
  affine.store %x, %m[4] : memref<8xf32>
  %0 = affine.load %half[0] : memref<4xf32, strided<[1], offset: 4>>
  return %0 : f32
}

// The count pauses at 2 for the 13 cycles of the call.
// CHECK-LABEL: func.func @call_pauses
// CHECK-SAME: takt.cycles = 17 : i64, takt.length = 4
// CHECK: call @one_adder{{.*}}takt.start = 2
func.func @call_pauses(%a: f32) -> f32 {
  %0 = arith.mulf %a, %a : f32
  %1:2 = call @one_adder(%a, %a) : (f32, f32) -> (f32, f32)
  %2 = arith.mulf %a, %0 : f32
  return %2 : f32
}
