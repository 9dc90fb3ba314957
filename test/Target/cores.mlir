// RUN: takt-opt %s --takt-hls -o %t
// RUN: FileCheck %s < %t
// RUN: takt-sim %t --check --against=%s
// RUN: takt-opt %t --takt-lift | mlir-opt | FileCheck %s --check-prefix=LIFTED
// LIFTED: call @f({{.*}} takt.unit = "core"

// The verifier and the simulator each see calls that enter a core out of order.
// RUN: sed '/@in_turn/s/length = 5/length = 4/; /"second"/s/takt.start = 1/takt.start = 0/; /"second"/s/takt.instance = 0/takt.instance = 1/; /"first"/s/takt.instance = 1/takt.instance = 0/' %t > %t.early
// RUN: not takt-opt %t.early --takt-verify 2>&1 | FileCheck %s --check-prefix=VERIFY
// RUN: not takt-sim %t.early --function=in_turn 2>&1 | FileCheck %s --check-prefix=SIM
// VERIFY: error: {{.*}}second
// SIM: error: cycle 0: collision

takt.target "ip" {
  takt.unit "core" {calls = ["f"], latency = 10, count = 1}
  takt.unit "in" {calls = ["pop"], latency = 3, count = 1}
  takt.unit "out" {calls = ["push"], latency = 4, count = 2}
  takt.unit "port" {calls = ["take", "give"], latency = 1}
  takt.memory "ram" {ports = 2, read = 1, write = 1}
  takt.processor "cpu" {latency = 5}
  takt.routine "sync" {latency = 2}
}
func.func private @f(i32) -> i32
func.func private @pop() -> i32
func.func private @push(i32)
func.func private @take(memref<4xi32>) -> i32
func.func private @give(memref<4xi32>, i32)
func.func private @sync()

// The second call waits a cycle, for the slot that the first leaves free.
// CHECK-LABEL: @twice
// CHECK: takt.ii = 2 : i64, takt.ii_bound = 2 : i64, takt.length = 23
func.func @twice(%a: memref<8xi32>) {
  affine.for %i = 0 to 8 {
    %0 = affine.load %a[%i] : memref<8xi32>
    %1 = func.call @f(%0) : (i32) -> i32
    %2 = func.call @f(%1) : (i32) -> i32
    affine.store %2, %a[%i] : memref<8xi32>
  }
  return
}

// CHECK-LABEL: @two_units
// CHECK: takt.ii = 1 : i64, takt.ii_bound = 1 : i64, takt.length = 17
func.func @two_units() {
  affine.for %i = 0 to 8 {
    %0 = func.call @pop() : () -> i32
    %1 = func.call @f(%0) : (i32) -> i32
    func.call @push(%1) : (i32) -> ()
  }
  return
}

// CHECK-LABEL: @in_turn
// CHECK-SAME: takt.length = 5
func.func @in_turn(%x: i32, %y: i32) {
  func.call @push(%x) {takt.id = "first"} : (i32) -> ()
  func.call @push(%y) {takt.id = "second"} : (i32) -> ()
  return
}

// CHECK-LABEL: @memrefs
// CHECK: takt.ii = 1 : i64
// CHECK: takt.ii = 12 : i64
func.func @memrefs(%a: memref<4xi32>, %b: memref<4xi32>) {
  affine.for %i = 0 to 8 {
    %0 = func.call @take(%a) : (memref<4xi32>) -> i32
    %1 = func.call @f(%0) : (i32) -> i32
    func.call @give(%b, %1) : (memref<4xi32>, i32) -> ()
  }
  affine.for %i = 0 to 8 {
    %0 = func.call @take(%a) : (memref<4xi32>) -> i32
    %1 = func.call @f(%0) : (i32) -> i32
    func.call @give(%a, %1) : (memref<4xi32>, i32) -> ()
  }
  return
}

// A routine may act on anything, and so waits and is waited for.
// CHECK-LABEL: @routine
// CHECK-SAME: takt.length = 9
func.func @routine(%x: i32) -> i32 {
  func.call @push(%x) : (i32) -> ()
  func.call @sync() : () -> ()
  %0 = func.call @pop() : () -> i32
  return %0 : i32
}
