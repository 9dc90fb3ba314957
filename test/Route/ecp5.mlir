// A small design for the target ecp5, with a RAM of its own, through the real tools.

// REQUIRES: nextpnr
// RUN: rm -rf %t && takt-opt %s --takt-hls=target=ecp5 --mlir-print-debuginfo -o %t.mlir
// RUN: env PATH=$PATH:%build/venv/bin takt-rtl %t.mlir -o %t --route --route-device=25k | FileCheck %s

// CHECK:      @squares: module squares
// CHECK:      @squares: {{[0-9.]+}} MHz on an LFE5U-25F of speed grade 8, which meets the clock of 100.00 MHz
// CHECK-NEXT:   design: {{[1-9][0-9]+}} LUTs, {{[1-9][0-9]+}} flip-flops, 1 DSP blocks, 1 block RAMs
// CHECK-NEXT:   harness: {{[0-9]+}} LUTs, {{[0-9]+}} flip-flops, 0 DSP blocks, 1 block RAMs
// CHECK-NEXT:   worst path, {{[0-9]\.[0-9]+}} ns:
// CHECK-NEXT:     {{[0-9.]+ +[a-z]}}

func.func @squares(%values: memref<1000xi16>) {
  %buffer = memref.alloca() : memref<1000xi16>
  affine.for %i = 0 to 1000 {
    %value = affine.load %values[%i] : memref<1000xi16>
    %square = arith.muli %value, %value : i16
    affine.store %square, %buffer[%i] : memref<1000xi16>
  }
  affine.for %i = 0 to 1000 {
    %square = affine.load %buffer[999 - %i] : memref<1000xi16>
    affine.store %square, %values[%i] : memref<1000xi16>
  }
  return
}
