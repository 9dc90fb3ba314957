// RUN: takt-opt %s --takt-hls="target=%S/../Inputs/clocked-target.mlir" -o %t
// RUN: FileCheck %s < %t
// RUN: takt-sim %t --check --function=sum
// RUN: takt-sim %t --check --function=bound
// RUN: takt-sim %t --check --function=test

// The verifier and the simulator each refuse a target that asks for more.
// RUN: sed 's/control_cycles = 1/control_cycles = 2/' %t > %t.late
// RUN: not takt-opt %t.late --takt-verify
// RUN: not takt-sim %t.late --function=sum 2>&1 | FileCheck %s --check-prefix=CONTROL
// CONTROL: this starts in a cycle that the controller takes
// RUN: sed '/func @bound/,/return/s/takt.start = 3/takt.start = 2/' %t > %t.early
// RUN: not takt-opt %t.early --takt-verify
// RUN: not takt-sim %t.early --function=bound 2>&1 | FileCheck %s --check-prefix=STEERS
// STEERS: the controller needs an operand 1 cycles before it can have it
// RUN: sed '/func @sum/,/return/s/takt.ii = 4/takt.ii = 3/' %t > %t.tight
// RUN: not takt-sim %t.tight --function=sum 2>&1 | FileCheck %s --check-prefix=PATH
// PATH: the path that ends here takes 10.5 ns
// RUN: sed '/func @shared/,/return/s/takt.start = 2/takt.start = 1/; /func @shared/s/\(length\|bound\) = 3/\1 = 2/g' %t > %t.loop
// RUN: not takt-opt %t.loop --takt-verify
// RUN: not takt-sim %t.loop --function=shared 2>&1 | FileCheck %s --check-prefix=LOOP
// LOOP: shared logic chains only in the order of the target

// The memory's 4.5 ns leave no room for the adder. With two sums on it, its own
// result takes 2.5 + 1 + 1 + 6 ns to come round.
// CHECK-LABEL: func @sum
// CHECK: affine.load {{.*}}takt.start = 1 :
// CHECK: "arith.addf"{{.*}}takt.start = 3 :
// CHECK: takt.ii = 4 :
func.func @sum(%a: memref<8xf32>, %x: f32) -> f32 {
  %sum = affine.for %i = 0 to 8 iter_args(%s = %x) -> f32 {
    %0 = affine.load %a[%i] : memref<8xf32>
    %1 = arith.addf %s, %0 : f32
    affine.yield %1 : f32
  }
  %more = arith.addf %sum, %x : f32
  return %more : f32
}

// Alone on the adder, it fits.
// CHECK-LABEL: func @alone
// CHECK: takt.ii = 3 :
func.func @alone(%x: f32) -> f32 {
  %sum = affine.for %i = 0 to 8 iter_args(%s = %x) -> f32 {
    %1 = arith.addf %s, %x : f32
    affine.yield %1 : f32
  }
  return %sum : f32
}

// CHECK-LABEL: func @bound
// CHECK: affine.for
// CHECK: } {{.*}}takt.start = 3 :
// CHECK: affine.store {{.*}}takt.start = 4 :
func.func @bound(%a: memref<8xi8>) {
  %0 = affine.load %a[0] : memref<8xi8>
  %n = arith.index_cast %0 : i8 to index
  affine.for %i = 0 to %n {
  }
  affine.store %0, %a[1] : memref<8xi8>
  return
}

// CHECK-LABEL: func @free
// CHECK-SAME: takt.length = 0 :
func.func @free(%n: index) {
  affine.for %i = 0 to %n {
  }
  return
}

// The comparison completes in cycle 2, and the controller has it in cycle 3.
// CHECK-LABEL: func @test
// CHECK: "arith.cmpi"{{.*}}takt.start = 1 :
// CHECK: takt.length = 3 :
func.func @test(%x: i8) {
  scf.while : () -> () {
    %0 = arith.cmpi ne, %x, %x : i8
    scf.condition(%0)
  } do {
    scf.yield
  }
  return
}

// Three sums of 64 bits take 14.5 ns, and three of 9 to 11 bits under 5.
// CHECK-LABEL: func @wide
// CHECK-SAME: takt.length = 3 :
func.func @wide(%x: i64) -> i64 {
  %0 = arith.addi %x, %x : i64
  %1 = arith.addi %0, %x : i64
  %2 = arith.addi %1, %x : i64
  return %2 : i64
}

// CHECK-LABEL: func @narrow
// CHECK-SAME: takt.length = 2 :
func.func @narrow(%byte: i8) -> i64 {
  %x = arith.extsi %byte : i8 to i64
  %0 = arith.addi %x, %x : i64
  %1 = arith.addi %0, %x : i64
  %2 = arith.addi %1, %x : i64
  return %2 : i64
}

// A shifter takes 6 ns, but only one of these needs it.
// CHECK-LABEL: func @wires
// CHECK-SAME: takt.length = 2 :
func.func @wires(%x: i32) -> i32 {
  %c3 = arith.constant 3 : i32
  %0 = arith.shli %x, %c3 : i32
  %1 = arith.shrui %0, %c3 : i32
  %n = arith.andi %x, %c3 : i32
  %2 = arith.shli %1, %n : i32
  return %2 : i32
}

// A row that is loaded must be multiplied, but a column only added.
// CHECK-LABEL: func @strided
// CHECK: memref.load {{.*}}takt.start = 3 :
// CHECK: memref.load {{.*}}takt.start = 2 :
func.func @strided(%a: memref<?x?xi8>, %b: memref<index>, %n: index) -> (i8, i8) {
  %i = affine.load %b[] : memref<index>
  %0 = memref.load %a[%i, %n] : memref<?x?xi8>
  %1 = memref.load %a[%n, %i] : memref<?x?xi8>
  return %0, %1 : i8, i8
}

// "least" comes before "most" in the target.
// CHECK-LABEL: func @shared
// CHECK: "arith.maxsi"{{.*}}takt.start = 1 :
// CHECK: "arith.minsi"{{.*}}takt.start = 2 :
func.func @shared(%x: i8, %y: i8) -> i8 {
  %0 = arith.maxsi %x, %y : i8
  %1 = arith.minsi %0, %y : i8
  return %1 : i8
}

// CHECK-LABEL: func @ordered
// CHECK-SAME: takt.length = 2 :
func.func @ordered(%x: i8, %y: i8) -> i8 {
  %0 = arith.minsi %x, %y : i8
  %1 = arith.maxsi %0, %y : i8
  return %1 : i8
}

// CHECK-LABEL: func @affinity
// CHECK: "arith.mulf"(%arg0, %arg0) {{.*}}takt.instance = [[X:.]] :
// CHECK: "arith.mulf"(%arg1, %arg1) {{.*}}takt.instance = [[Y:.]] :
// CHECK: "arith.mulf"(%arg1, %arg2) {{.*}}takt.instance = [[Y]] :
// CHECK: "arith.mulf"(%arg0, %arg2) {{.*}}takt.instance = [[X]] :
func.func @affinity(%x: f32, %y: f32, %z: f32) -> (f32, f32, f32, f32) {
  %0 = arith.mulf %x, %x {takt.deadline = 3} : f32
  %1 = arith.mulf %y, %y {takt.deadline = 3} : f32
  %2 = arith.mulf %y, %z : f32
  %3 = arith.mulf %x, %z : f32
  return %0, %1, %2, %3 : f32, f32, f32, f32
}

// A load that reaches 4 of 16 parts has one level of multiplexers, which leaves room for the multiplier. Two do not.
// CHECK-LABEL: func @four_parts
// CHECK: affine.load {{.*}}takt.start = 1 :
// CHECK: "arith.mulf"{{.*}}takt.start = 2 :
func.func @four_parts(%a: memref<64xf32> {takt.partition = ["cyclic 16"]}, %x: f32) {
  affine.for %i = 0 to 16 {
    %v = affine.load %a[%i * 4 + 1] : memref<64xf32>
    %p = arith.mulf %v, %x : f32
  }
  return
}

// CHECK-LABEL: func @eight_parts
// CHECK: affine.load {{.*}}takt.start = 1 :
// CHECK: "arith.mulf"{{.*}}takt.start = 3 :
func.func @eight_parts(%a: memref<64xf32> {takt.partition = ["cyclic 16"]}, %x: f32) {
  affine.for %i = 0 to 16 {
    %v = affine.load %a[%i * 2 + 1] : memref<64xf32>
    %p = arith.mulf %v, %x : f32
  }
  return
}
