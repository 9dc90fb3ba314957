// Names in a waveform are distinct Verilog identifiers, and no value is cut.
// RUN: takt-opt %s --takt-hls | takt-sim --check --arg=1=18446744073709551616 --vcd=%t.vcd
// RUN: FileCheck %s < %t.vcd
// CHECK: $scope module _2nd_try $end
// CHECK-DAG: $var wire 1 s{{[0-9]+}} _3_way_0_busy $end
// CHECK-DAG: $var wire 1 s{{[0-9]+}} _3_way_0_busy_2 $end
// CHECK-DAG: $var wire 128 [[SUM:s[0-9]+]] _3_way_0_result $end
// CHECK-DAG: $var wire 128 s{{[0-9]+}} _3_way_0_result_2 $end
// CHECK-DAG: $var wire 1 s{{[0-9]+}} arg0_port_0_busy $end
// CHECK-DAG: $var wire 1 s{{[0-9]+}} arg0_port_0_busy_2 $end
// CHECK: b1{{(0{65})}} [[SUM]]

takt.target "t" {
  takt.unit "3-way" {ops = ["arith.addi"], latency = 1}
  takt.unit "3 way" {ops = ["arith.muli"], latency = 1}
  takt.unit "arg0 port" {ops = ["arith.subi"], latency = 1}
  takt.memory "ram" {ports = 1, read = 1, write = 1}
}

func.func @"2nd try"(%m: memref<i128>, %x: i128) -> (i128, i128, i128) {
  %sum = arith.addi %x, %x : i128
  %product = arith.muli %sum, %x : i128
  %difference = arith.subi %x, %x : i128
  %loaded = memref.load %m[] : memref<i128>
  return %product, %difference, %loaded : i128, i128, i128
}
