// A long waveform is not kept in memory. Its changes are in order, although the second loop is simulated after the first.
//
// RUN: rm -rf %t && mkdir %t && cd %t && takt-opt %s --takt-hls -o %t.mlir && grep -q takt.beside %t.mlir
// RUN: %if unsanitized %{ ulimit -d 50000 && %} takt-sim %t.mlir --vcd=long.vcd
// RUN: awk '/^#/ { now = substr($0, 2) + 0; if (now < next_time) exit 1; next_time = now + 1 } \
// RUN:   /^b/ { count[$2]++; last[$2] = $1 } END { for (s in count) print count[s], last[s] }' long.vcd > %t.counts
// RUN: sort %t.counts | FileCheck %s --match-full-lines
// Each result begins as 0. Then one counts up to 2^18, and the other down to its negative.
// CHECK:      262145 b1{{(0{18})}}
// CHECK-NEXT: 262145 b{{(1{54}0{18})}}
//
// A write that fails leaves the old file, and nothing else.
// RUN: echo old > long.vcd && (ulimit -f 100 && %exits 1 takt-sim %t.mlir --vcd=long.vcd) | FileCheck %s --check-prefix=FULL
// RUN: test "$(cat *)" = old
// FULL: error: long.vcd: cannot write

takt.target "board" {
  takt.unit "add" {ops = ["arith.addi"], latency = 1}
  takt.unit "sub" {ops = ["arith.subi"], latency = 1}
  takt.memory "ram" {ports = 1, read = 1, write = 1}
}

func.func @both_ways() -> (i32, i72) {
  %zero = arith.constant 0 : i32
  %one = arith.constant 1 : i32
  %wide_zero = arith.constant 0 : i72
  %wide_one = arith.constant 1 : i72
  %up = affine.for %i = 0 to 262144 iter_args(%sum = %zero) -> i32 {
    %next = arith.addi %sum, %one : i32
    affine.yield %next : i32
  }
  %down = affine.for %i = 0 to 262144 iter_args(%rest = %wide_zero) -> i72 {
    %next = arith.subi %rest, %wide_one : i72
    affine.yield %next : i72
  } {takt.overlap = true}
  return %up, %down : i32, i72
}
