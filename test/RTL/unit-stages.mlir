// Units have their registers between their logic. With a feed above 1, a divider
// reuses the hardware of a step.
//
// RUN: takt-opt %s --takt-hls="summary=true" -o %t.mlir 2> %t.out
// RUN: rm -rf %t && takt-rtl %t.mlir -o %t --cosim >> %t.out
// RUN: FileCheck %s < %t.out
// RUN: FileCheck %s --check-prefix=MUL --implicit-check-not=" * " < %t/mix_mul.sv
// RUN: FileCheck %s --check-prefix=DIV --implicit-check-not="{{[^/] [/%] }}" < %t/mix_div.sv
// RUN: FileCheck %s --check-prefix=STEPS --implicit-check-not="{{ -[^>]}}" < %t/mix_div.sv
// RUN: verilator --lint-only -Wall %t/*.sv

// CHECK: registers: {{.*}}, units {{[1-9][0-9,]*}})
// CHECK: Verilator agrees

// A truncated product of 32 bits takes three tiles.
// MUL-COUNT-3: {{.*}}_stage1{{.*}} * {{.*}}_stage1
// MUL: _stage4 <=

// DIV: Operands come at least 17 cycles apart.
// DIV: _loop{{[0-9]+}} <= valid{{(_stage[0-9]+)?}} ?

// The three kinds share one divider, whose 32 steps take two subtractors.
// STEPS-COUNT-2: assign {{.*}} - {{.*}}_loop

takt.target "staged" {
  takt.unit "mul" {ops = ["arith.muli"], latency = 4, count = 1}
  takt.unit "wide" {ops = ["arith.mulsi_extended", "arith.mului_extended"], latency = 6, feed = 3, count = 1}
  takt.unit "div" {ops = ["arith.divsi", "arith.remui", "arith.floordivsi"], latency = 37, feed = 17, count = 1}
  takt.unit "short" {ops = ["arith.remsi", "arith.ceildivui"], latency = 5, feed = 2}
  takt.unit "alu" {ops = ["arith.ori", "arith.xori", "arith.shrui", "arith.trunci", "arith.extui"], latency = 0}
  takt.memory "ram" {ports = 2, read = 1, write = 1}
}

func.func @mix(%in: memref<12xi32>, %out: memref<12x7xi32>, %seed: i32) {
  %spread = arith.constant 0x9e3779b1 : i32
  %one = arith.constant 1 : i32
  %shift = arith.constant 19 : i32
  affine.for %i = 0 to 12 {
    %read = affine.load %in[%i] : memref<12xi32>
    %mixed = arith.xori %read, %seed : i32
    %x = arith.muli %mixed, %spread : i32
    %low, %high = arith.mulsi_extended %x, %spread : i32
    %same, %above = arith.mului_extended %x, %low : i32
    %small = arith.shrui %low, %shift : i32
    %d = arith.ori %small, %one : i32
    %q = arith.divsi %x, %d : i32
    %r = arith.remui %x, %d : i32
    %f = arith.floordivsi %high, %d : i32
    %s = arith.remsi %x, %d : i32
    %c = arith.ceildivui %x, %d : i32
    affine.store %q, %out[%i, 0] : memref<12x7xi32>
    affine.store %r, %out[%i, 1] : memref<12x7xi32>
    affine.store %f, %out[%i, 2] : memref<12x7xi32>
    affine.store %s, %out[%i, 3] : memref<12x7xi32>
    affine.store %c, %out[%i, 4] : memref<12x7xi32>
    affine.store %same, %out[%i, 5] : memref<12x7xi32>
    affine.store %above, %out[%i, 6] : memref<12x7xi32>
  }
  return
}
