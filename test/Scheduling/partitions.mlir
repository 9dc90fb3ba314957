// RUN: takt-opt %s --takt-hls=target=%S/../Inputs/memories-target.mlir -o %t
// RUN: FileCheck %s < %t
// RUN: takt-sim %t --check

// The default kind of memory has one port.

// CHECK-LABEL: @cyclic
// CHECK: takt.ii = 1 :
func.func @cyclic(%a: memref<32xi32> {takt.partition = ["cyclic 2"]}) {
  affine.for %i = 0 to 32 step 2 {
    %0 = affine.load %a[%i] : memref<32xi32>
    %1 = affine.load %a[%i + 1] : memref<32xi32>
  }
  return
}

// CHECK-LABEL: @same_part
// CHECK: takt.ii = 2 :
func.func @same_part(%a: memref<32xi32> {takt.partition = ["cyclic 2"]}) {
  affine.for %i = 0 to 30 {
    %0 = affine.load %a[%i] : memref<32xi32>
    %1 = affine.load %a[%i + 2] : memref<32xi32>
  }
  return
}

// Each load changes its part, but they never meet.
// CHECK-LABEL: @bundle
// CHECK: takt.ii = 1 :
func.func @bundle(%a: memref<?xi32> {takt.partition = ["cyclic 3"]}) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c4 = arith.constant 4 : index
  scf.for %i = %c0 to %c4 step %c1 {
    %j = arith.addi %i, %c1 : index
    %k = arith.addi %j, %c1 : index
    %0 = memref.load %a[%i] : memref<?xi32>
    %1 = memref.load %a[%j] : memref<?xi32>
    %2 = memref.load %a[%k] : memref<?xi32>
  }
  return
}

// CHECK-LABEL: @halves
// CHECK: takt.ii = 1 :
// CHECK: takt.ii = 2 :
func.func @halves(%a: memref<32xi32> {takt.partition = ["block 2"]}) {
  affine.for %i = 0 to 16 {
    %0 = affine.load %a[%i] : memref<32xi32>
    %1 = affine.load %a[31 - %i] : memref<32xi32>
  }
  affine.for %i = 0 to 17 {
    %0 = affine.load %a[%i] : memref<32xi32>
    %1 = affine.load %a[31 - %i] : memref<32xi32>
  }
  return
}

// CHECK-LABEL: @registers
// CHECK-NOT: takt.instance
// CHECK: takt.ii = 1 :
func.func @registers(%a: memref<4xi32> {takt.partition = ["complete"]}) {
  affine.for %i = 0 to 4 {
    %0 = affine.load %a[%i] : memref<4xi32>
    %1 = affine.load %a[%i floordiv 2] : memref<4xi32>
    %2 = affine.load %a[0] : memref<4xi32>
  }
  return
}

#rows = affine_map<(d0, d1) -> (d0 mod 2, 0, d0 floordiv 2, d1)>
// CHECK-LABEL: @layout
// CHECK: takt.ii = 1 :
func.func @layout(%a: memref<4x8xi32, #rows>) {
  affine.for %i = 0 to 8 {
    %0 = affine.load %a[0, %i] : memref<4x8xi32, #rows>
    %1 = affine.load %a[3, %i] : memref<4x8xi32, #rows>
  }
  return
}

// CHECK-LABEL: @views
// CHECK: takt.ii = 1 :
func.func @views() {
  %a = memref.alloca() {takt.partition = ["complete", "none"]} : memref<2x8xi32>
  %row = memref.subview %a[1, 0] [1, 8] [1, 1] : memref<2x8xi32> to memref<8xi32, strided<[1], offset: 8>>
  %turned = memref.transpose %a (i, j) -> (j, i) : memref<2x8xi32> to memref<8x2xi32, strided<[1, 8]>>
  affine.for %i = 0 to 8 {
    %0 = affine.load %row[%i] : memref<8xi32, strided<[1], offset: 8>>
    %1 = affine.load %turned[%i, 0] : memref<8x2xi32, strided<[1, 8]>>
  }
  return
}

// Parts of the same number share the ports of a bank.
// CHECK-LABEL: @bank
// CHECK: takt.ii = 1 :
// CHECK: takt.ii = 2 :
func.func @bank(%a: memref<8xi32> {takt.bank = "b", takt.partition = ["cyclic 2"]},
                %b: memref<8xi32> {takt.bank = "b", takt.partition = ["block 2"]}) {
  affine.for %i = 0 to 4 {
    %0 = affine.load %a[2 * %i + 1] : memref<8xi32>
    %1 = affine.load %b[%i] : memref<8xi32>
  }
  affine.for %i = 0 to 4 {
    %0 = affine.load %a[2 * %i] : memref<8xi32>
    %1 = affine.load %b[%i] : memref<8xi32>
  }
  return
}

// CHECK-LABEL: @callee
// CHECK-SAME: {takt.memory = "narrow", takt.partition = ["cyclic 2"]}
// CHECK: takt.ii = 2 :
func.func private @callee(%a: memref<16xi32>) {
  affine.for %i = 0 to 4 {
    %0 = affine.load %a[4 * %i] : memref<16xi32>
    %1 = affine.load %a[4 * %i + 1] : memref<16xi32>
    %2 = affine.load %a[4 * %i + 2] : memref<16xi32>
    %3 = affine.load %a[4 * %i + 3] : memref<16xi32>
  }
  return
}
memref.global "private" @table : memref<16xi32> = dense<1> {takt.memory = "narrow", takt.partition = ["cyclic 2"]}
func.func @caller() {
  %a = memref.get_global @table : memref<16xi32>
  call @callee(%a) : (memref<16xi32>) -> ()
  return
}

// CHECK-LABEL: @kinds
// CHECK-SAME: takt.length = 6 :
func.func @kinds(%far: memref<4xi32> {takt.memory = "outside"}, %slow: memref<4xi32> {takt.memory = "simple"}) {
  %0 = affine.load %far[0] : memref<4xi32>
  affine.store %0, %slow[0] : memref<4xi32>
  return
}

// One port reads and the other writes.
// CHECK-LABEL: @one_way
// CHECK: takt.ii = 1 :
// CHECK: takt.ii = 2 :
func.func @one_way(%a: memref<16xi32> {takt.memory = "simple"}) {
  affine.for %i = 0 to 8 {
    %0 = affine.load %a[%i] : memref<16xi32>
    affine.store %0, %a[%i + 8] : memref<16xi32>
  }
  affine.for %i = 0 to 8 {
    %0 = affine.load %a[%i] : memref<16xi32>
    %1 = affine.load %a[%i + 8] : memref<16xi32>
  }
  return
}
