// One look-up table fills a cycle, so the length counts the tables in a row.
// RUN: takt-opt %s --takt-hls -o %t
// RUN: FileCheck %s < %t
// RUN: takt-opt %t --takt-verify | takt-sim --check --against=%s

// The same schedule is too fast for smaller tables.
// RUN: sed 's/lut_inputs = 4/lut_inputs = 3/' %t > %t.small
// RUN: not takt-opt %t.small --takt-verify 2>&1 | FileCheck %s --check-prefix=GAP
// RUN: not takt-sim %t.small --function=one_table 2>&1 | FileCheck %s --check-prefix=SMALL
// GAP: error: 'arith.ori {{.*}} starts 0 cycles after 'arith.xori
// SMALL: error: {{.*}}clock

takt.target "tables" attributes {clock_period = 1.0, lut_inputs = 4} {
  takt.unit "shared" {ops = ["arith.xori"], types = [i16], latency = 0, delay = 1.0, count = 4}
  takt.unit "logic" {ops = ["arith.*"], latency = 0, delay = 1.0}
}

// CHECK-LABEL: @one_table
// CHECK-SAME: takt.length = 1 :
func.func @one_table(%a: i8, %b: i8, %c: i8, %d: i8) -> i8 {
  %0 = arith.xori %a, %b : i8
  %1 = arith.andi %0, %c : i8
  %2 = arith.ori %1, %d : i8
  return %2 : i8
}

// CHECK-LABEL: @five_inputs
// CHECK-SAME: takt.length = 2 :
func.func @five_inputs(%a: i8, %b: i8, %c: i8, %d: i8, %e: i8) -> i8 {
  %0 = arith.xori %a, %b : i8
  %1 = arith.andi %0, %c : i8
  %2 = arith.ori %1, %d : i8
  %3 = arith.xori %2, %e : i8
  return %3 : i8
}

// CHECK-LABEL: @rotation
// CHECK-SAME: takt.length = 1 :
func.func @rotation(%a: i8, %b: i8) -> i8 {
  %c3 = arith.constant 3 : i8
  %c5 = arith.constant 5 : i8
  %sum = arith.addi %a, %b : i8
  %high = arith.shli %sum, %c3 : i8
  %low = arith.shrui %sum, %c5 : i8
  %both = arith.ori %high, %low : i8
  return %both : i8
}

// CHECK-LABEL: @overlap
// CHECK-SAME: takt.length = 2 :
func.func @overlap(%a: i8, %b: i8) -> i8 {
  %c3 = arith.constant 3 : i8
  %c4 = arith.constant 4 : i8
  %sum = arith.addi %a, %b : i8
  %high = arith.shli %sum, %c3 : i8
  %low = arith.shrui %sum, %c4 : i8
  %both = arith.ori %high, %low : i8
  return %both : i8
}

// Half of the bits come from an adder, and have passed no table yet.
// CHECK-LABEL: @mixed_halves
// CHECK-SAME: takt.length = 2 :
func.func @mixed_halves(%a: i8, %b: i8) -> i8 {
  %c4 = arith.constant 4 : i8
  %sum = arith.addi %a, %b : i8
  %gate = arith.xori %a, %b : i8
  %high = arith.shli %sum, %c4 : i8
  %low = arith.shrui %gate, %c4 : i8
  %both = arith.ori %high, %low : i8
  %last = arith.xori %both, %a : i8
  return %last : i8
}

// CHECK-LABEL: @two_bits
// CHECK-SAME: takt.length = 1 :
func.func @two_bits(%a: i8, %b: i8) -> i8 {
  %c0 = arith.constant 0 : i8
  %c9 = arith.constant 9 : i8
  %bits = arith.andi %a, %c9 : i8
  %any = arith.cmpi ne, %bits, %c0 : i8
  %chosen = arith.select %any, %a, %b : i8
  return %chosen : i8
}

// CHECK-LABEL: @shared_unit
// CHECK-SAME: takt.length = 2 :
func.func @shared_unit(%a: i16, %b: i16, %c: i16) -> i16 {
  %0 = arith.xori %a, %b : i16
  %1 = arith.xori %0, %c : i16
  return %1 : i16
}
