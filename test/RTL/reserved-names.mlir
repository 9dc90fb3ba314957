// Names that a tool reserves are changed, but no name of a port, and none of a
// top module that all tools take.
//
// REQUIRES: icarus
// RUN: rm -rf %t && takt-opt %s --takt-hls -o %t.mlir
// RUN: takt-rtl %t.mlir -o %t --cosim --simulator=icarus | FileCheck %s
// RUN: ls %t | FileCheck %s --check-prefix=FILES
// RUN: FileCheck %s --check-prefix=PORTS < %t/queue.sv

// CHECK: @TOP: module TOP0,
// CHECK-NEXT: agrees
// CHECK: @queue: module queue,
// CHECK-NEXT: agrees

// FILES-DAG: {{^}}INV0.sv
// FILES-DAG: {{^}}bool0.sv
// FILES-DAG: {{^}}randomize0.sv
// FILES-DAG: {{^}}switch0.sv

// PORTS-DAG: output logic bool_p0_enable
// PORTS-DAG: output logic wire0_p0_enable
// PORTS-DAG: output logic TOP0_valid

takt.target "board" {
  takt.unit "alu" {ops = ["arith.addi"], latency = 1}
  takt.unit "TOP" {calls = ["outside"], latency = 1}
  takt.memory "ram" {ports = 1, read = 1, write = 1}
}

func.func private @outside(i8) -> i8
memref.global @wire : memref<2xi8>

func.func private @INV(%x: i8) -> i8 {
  %y = arith.addi %x, %x {takt.id = "wreal"} : i8
  return %y : i8
}
func.func private @bool(%x: i8) -> i8 {
  %y = func.call @INV(%x) : (i8) -> i8
  return %y : i8
}
func.func private @randomize(%x: i8) -> i8 {
  %y = func.call @bool(%x) : (i8) -> i8
  return %y : i8
}
func.func private @switch(%x: i8) -> i8 {
  %y = func.call @randomize(%x) : (i8) -> i8
  return %y : i8
}
func.func @TOP(%x: i8) -> i8 {
  %y = func.call @switch(%x) : (i8) -> i8
  %z = arith.addi %x, %y {takt.id = "bool"} : i8
  return %z : i8
}

func.func @queue(%a: memref<2xi8> {takt.bank = "bool"}) {
  %b = memref.get_global @wire : memref<2xi8>
  %x = affine.load %a[0] : memref<2xi8>
  %y = func.call @outside(%x) : (i8) -> i8
  affine.store %y, %b[1] : memref<2xi8>
  return
}
