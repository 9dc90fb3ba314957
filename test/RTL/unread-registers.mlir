// Registers of an allocation that nothing reads are dropped, and the test bench
// does not look for them. Those of a global stay, and are compared.
//
// RUN: rm -rf %t && takt-opt %s --takt-hls=target=generic | takt-rtl - -o %t --cosim | FileCheck %s
// RUN: FileCheck %s --check-prefix=TEXT --implicit-check-not=reg1 < %t/first.sv

// CHECK: agrees with the simulator: {{[0-9]+}} cycles, 2 values
// TEXT: cell_last_reg0
memref.global "private" @last : memref<1xi8> = dense<0> {takt.partition = ["complete"]}
func.func @first(%x: i8, %y: i8) -> i8 {
  %last = memref.get_global @last : memref<1xi8>
  %pair = memref.alloca() {takt.partition = ["complete"]} : memref<2xi8>
  affine.store %x, %pair[0] : memref<2xi8>
  affine.store %y, %pair[1] : memref<2xi8>
  affine.store %y, %last[0] : memref<1xi8>
  %z = affine.load %pair[0] : memref<2xi8>
  return %z : i8
}
