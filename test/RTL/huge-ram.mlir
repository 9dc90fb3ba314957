// A RAM that no device has gets no file of its zeros.
//
// RUN: rm -rf %t && takt-opt %s --takt-hls=target=generic | takt-rtl - -o %t
// RUN: ls %t | not grep hex
// RUN: FileCheck %s < %t/huge_alloc_l*.sv
// RUN: verilator --lint-only -Wall %t/*.sv

// CHECK: initial for ({{.*}} < 100000000;
func.func @huge(%i: index, %j: index, %x: i8) -> i8 {
  %words = memref.alloc() : memref<100000000xi8>
  memref.store %x, %words[%i] : memref<100000000xi8>
  %y = memref.load %words[%j] : memref<100000000xi8>
  return %y : i8
}
