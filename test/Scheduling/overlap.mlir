// RUN: takt-opt %s --takt-hls=target=virtex2-fp32 --verify-diagnostics -o %t
// RUN: FileCheck %s < %t
// RUN: takt-sim %t --check | FileCheck %s --check-prefix=SIM

// Both read %in, so the second takes its other port.
// CHECK-LABEL: @beside
// CHECK: affine.load %arg0{{.*}}takt.instance = 0
// CHECK: affine.load %arg0{{.*}}takt.instance = 1
// CHECK: takt.beside
// SIM: @beside: 39 cycles
func.func @beside(%in: memref<30xf32>, %a: memref<30xf32>, %b: memref<30xf32>) {
  affine.for %i = 0 to 20 {
    %v = affine.load %in[%i] : memref<30xf32>
    %s = arith.addf %v, %v : f32
    affine.store %s, %a[%i] : memref<30xf32>
  }
  affine.for %i = 0 to 30 {
    %v = affine.load %in[%i] : memref<30xf32>
    %s = arith.mulf %v, %v : f32
    affine.store %s, %b[%i] : memref<30xf32>
  } {takt.overlap = true}
  return
}

// There is one adder. It gets an operand in each of 40 cycles: 39 + 13.
// CHECK-LABEL: @consumer
// CHECK: takt.early = 12 :
// SIM: @consumer: 52 cycles
func.func @consumer(%a: memref<20xf32>) {
  affine.for %i = 0 to 20 {
    %v = affine.load %a[%i] : memref<20xf32>
    %s = arith.addf %v, %v : f32
    affine.store %s, %a[%i] : memref<20xf32>
  }
  affine.for %i = 0 to 20 {
    %v = affine.load %a[%i] : memref<20xf32>
    %s = arith.addf %v, %v : f32
    affine.store %s, %a[%i] : memref<20xf32>
  } {takt.overlap = true}
  return
}

// The first element that it reads was written five before the last.
// CHECK-LABEL: @late_consumer
// CHECK: takt.early = 5 :
func.func @late_consumer(%a: memref<20xf32>, %b: memref<20xf32>) {
  affine.for %i = 0 to 20 {
    %v = affine.load %a[%i] : memref<20xf32>
    %s = arith.addf %v, %v : f32
    affine.store %s, %a[%i] : memref<20xf32>
  }
  affine.for %i = 0 to 15 {
    %v = affine.load %a[14 - %i] : memref<20xf32>
    affine.store %v, %b[%i] : memref<20xf32>
  } {takt.overlap = true}
  return
}

// Two chains, each in a lane: 20 + 20.
// CHECK-LABEL: @lanes
// CHECK: takt.early = 0 :
// CHECK: takt.beside
// CHECK: takt.early = 0 :
// SIM: @lanes: 40 cycles
func.func @lanes(%a: memref<20xf32>, %b: memref<20xf32>, %k: f32) {
  affine.for %i = 0 to 20 { affine.store %k, %a[%i] : memref<20xf32> }
  affine.for %i = 0 to 20 { affine.store %k, %a[%i] : memref<20xf32> } {takt.overlap = true}
  affine.for %i = 0 to 20 { affine.store %k, %b[%i] : memref<20xf32> } {takt.overlap = true}
  affine.for %i = 0 to 20 { affine.store %k, %b[%i] : memref<20xf32> } {takt.overlap = true}
  return
}

// The third loop depends on the first, which the empty one must not hide.
// SIM: @past_an_empty_loop: 15 cycles
func.func @past_an_empty_loop(%a: memref<4xf32>, %b: memref<4xf32>) {
  affine.for %i = 0 to 1 {
    %v = affine.load %a[0] : memref<4xf32>
    %s = arith.addf %v, %v : f32
    affine.store %s, %a[0] : memref<4xf32>
  }
  affine.for %i = 0 to 0 {
    %v = affine.load %a[1] : memref<4xf32>
    %s = arith.addf %v, %v : f32
    affine.store %s, %a[1] : memref<4xf32>
  } {takt.overlap = true}
  affine.for %i = 0 to 1 {
    %v = affine.load %a[0] : memref<4xf32>
    affine.store %v, %a[2] : memref<4xf32>
  } {takt.overlap = true}
  return
}

// A result, an allocation, a constraint and a call each keep two loops apart.
// CHECK-LABEL: @apart
// CHECK-NOT: {{takt.beside|takt.early}}
func.func @apart(%a: memref<4xf32>, %b: memref<4xf32>, %k: f32) {
  %sum = affine.for %i = 0 to 4 iter_args(%s = %k) -> f32 {
    %next = arith.addf %s, %k : f32
    affine.yield %next : f32
  }
  affine.for %i = 0 to 4 { affine.store %sum, %a[%i] : memref<4xf32> } {takt.overlap = true}
  %c = memref.alloca() : memref<4xf32>
  affine.for %i = 0 to 4 { affine.store %k, %c[%i] : memref<4xf32> } {takt.overlap = true, takt.id = "c"}
  affine.for %i = 0 to 4 { affine.store %k, %b[%i] : memref<4xf32> } {takt.overlap = true, takt.id = "b"}
  affine.for %i = 0 to 4 { func.call @fill(%a, %k) : (memref<4xf32>, f32) -> () } {takt.overlap = true}
  takt.lag from "c" to "b" min 0
  return
}

func.func private @fill(%a: memref<4xf32>, %k: f32) {
  affine.store %k, %a[0] : memref<4xf32>
  return
}
