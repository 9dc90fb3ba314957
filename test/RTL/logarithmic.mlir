// Every operation on logarithmic numbers is logic, and gives the simulator's
// bits on all pairs of some edge values. So do constants and a ROM.
//
// RUN: takt-opt %s --takt-hls="target=%root/test/Inputs/logarithmic-target.mlir effort=5" -o %t.mlir
// RUN: rm -rf %t && takt-rtl %t.mlir -o %t --cosim | FileCheck %s
// RUN: not grep -r DPI-C %t/all.sv %t/all_add.sv %t/all_any.sv %t/all_mul.sv
// CHECK: Verilator agrees with the simulator: {{.*}} 6480 values
//
// Sums and differences share one adder.
// RUN: ls %t/all_add.sv.lns_add*.hex | wc -l | grep -x 1

memref.global "private" constant @edges : memref<12xf32> = dense<[
  0.0, -0.0, 1.0, -1.0, 1.001, -3.5, 70000.0, 3.0e38, 1.0e-38, 0x7F800000, 0xFF800000, 0x7FC00000]>

func.func @all(%numbers: memref<144x25xf32>, %tests: memref<144x20xi1>) {
  %c = arith.constant 2.5 : f32
  %edges = memref.get_global @edges : memref<12xf32>
  affine.for %i = 0 to 144 {
    %a = affine.load %edges[%i floordiv 12] : memref<12xf32>
    %b = affine.load %edges[%i mod 12] : memref<12xf32>
    %addf = arith.addf %a, %b : f32
    %subf = arith.subf %a, %b : f32
    %mulf = arith.mulf %a, %b : f32
    %divf = arith.divf %a, %b : f32
    %minimumf = arith.minimumf %a, %b : f32
    %maximumf = arith.maximumf %a, %b : f32
    %minnumf = arith.minnumf %a, %b : f32
    %maxnumf = arith.maxnumf %a, %b : f32
    %copysign = math.copysign %a, %b : f32
    %negf = arith.negf %a : f32
    %absf = math.absf %a : f32
    %sqrt = math.sqrt %a : f32
    %rsqrt = math.rsqrt %a : f32
    %exp = math.exp %a : f32
    %exp2 = math.exp2 %a : f32
    %log = math.log %a : f32
    %log2 = math.log2 %a : f32
    %log10 = math.log10 %a : f32
    %fma = math.fma %a, %b, %c : f32
    %clamp = math.clampf %a to [%b, %c] : f32
    %signed = arith.fptosi %a : f32 to i16
    %unsigned = arith.fptoui %a : f32 to i16
    %sitofp = arith.sitofp %signed : i16 to f32
    %uitofp = arith.uitofp %unsigned : i16 to f32
    %wide = arith.extf %a : f32 to f64
    %narrow = arith.truncf %wide : f64 to f32
    %soft = arith.addf %a, %c {takt.software} : f32
    %false = arith.cmpf false, %a, %b : f32
    %oeq = arith.cmpf oeq, %a, %b : f32
    %ogt = arith.cmpf ogt, %a, %b : f32
    %oge = arith.cmpf oge, %a, %b : f32
    %olt = arith.cmpf olt, %a, %b : f32
    %ole = arith.cmpf ole, %a, %b : f32
    %one = arith.cmpf one, %a, %b : f32
    %ord = arith.cmpf ord, %a, %b : f32
    %ueq = arith.cmpf ueq, %a, %b : f32
    %ugt = arith.cmpf ugt, %a, %b : f32
    %uge = arith.cmpf uge, %a, %b : f32
    %ult = arith.cmpf ult, %a, %b : f32
    %ule = arith.cmpf ule, %a, %b : f32
    %une = arith.cmpf une, %a, %b : f32
    %uno = arith.cmpf uno, %a, %b : f32
    %true = arith.cmpf true, %a, %b : f32
    %isnan = math.isnan %a : f32
    %isinf = math.isinf %a : f32
    %isfinite = math.isfinite %a : f32
    %isnormal = math.isnormal %a : f32
    %select = arith.select %olt, %a, %c : f32
    affine.store %addf, %numbers[%i, 0] : memref<144x25xf32>
    affine.store %subf, %numbers[%i, 1] : memref<144x25xf32>
    affine.store %mulf, %numbers[%i, 2] : memref<144x25xf32>
    affine.store %divf, %numbers[%i, 3] : memref<144x25xf32>
    affine.store %minimumf, %numbers[%i, 4] : memref<144x25xf32>
    affine.store %maximumf, %numbers[%i, 5] : memref<144x25xf32>
    affine.store %minnumf, %numbers[%i, 6] : memref<144x25xf32>
    affine.store %maxnumf, %numbers[%i, 7] : memref<144x25xf32>
    affine.store %copysign, %numbers[%i, 8] : memref<144x25xf32>
    affine.store %negf, %numbers[%i, 9] : memref<144x25xf32>
    affine.store %absf, %numbers[%i, 10] : memref<144x25xf32>
    affine.store %sqrt, %numbers[%i, 11] : memref<144x25xf32>
    affine.store %rsqrt, %numbers[%i, 12] : memref<144x25xf32>
    affine.store %exp, %numbers[%i, 13] : memref<144x25xf32>
    affine.store %exp2, %numbers[%i, 14] : memref<144x25xf32>
    affine.store %log, %numbers[%i, 15] : memref<144x25xf32>
    affine.store %log2, %numbers[%i, 16] : memref<144x25xf32>
    affine.store %log10, %numbers[%i, 17] : memref<144x25xf32>
    affine.store %fma, %numbers[%i, 18] : memref<144x25xf32>
    affine.store %clamp, %numbers[%i, 19] : memref<144x25xf32>
    affine.store %sitofp, %numbers[%i, 20] : memref<144x25xf32>
    affine.store %uitofp, %numbers[%i, 21] : memref<144x25xf32>
    affine.store %narrow, %numbers[%i, 22] : memref<144x25xf32>
    affine.store %soft, %numbers[%i, 23] : memref<144x25xf32>
    affine.store %select, %numbers[%i, 24] : memref<144x25xf32>
    affine.store %false, %tests[%i, 0] : memref<144x20xi1>
    affine.store %oeq, %tests[%i, 1] : memref<144x20xi1>
    affine.store %ogt, %tests[%i, 2] : memref<144x20xi1>
    affine.store %oge, %tests[%i, 3] : memref<144x20xi1>
    affine.store %olt, %tests[%i, 4] : memref<144x20xi1>
    affine.store %ole, %tests[%i, 5] : memref<144x20xi1>
    affine.store %one, %tests[%i, 6] : memref<144x20xi1>
    affine.store %ord, %tests[%i, 7] : memref<144x20xi1>
    affine.store %ueq, %tests[%i, 8] : memref<144x20xi1>
    affine.store %ugt, %tests[%i, 9] : memref<144x20xi1>
    affine.store %uge, %tests[%i, 10] : memref<144x20xi1>
    affine.store %ult, %tests[%i, 11] : memref<144x20xi1>
    affine.store %ule, %tests[%i, 12] : memref<144x20xi1>
    affine.store %une, %tests[%i, 13] : memref<144x20xi1>
    affine.store %uno, %tests[%i, 14] : memref<144x20xi1>
    affine.store %true, %tests[%i, 15] : memref<144x20xi1>
    affine.store %isnan, %tests[%i, 16] : memref<144x20xi1>
    affine.store %isinf, %tests[%i, 17] : memref<144x20xi1>
    affine.store %isfinite, %tests[%i, 18] : memref<144x20xi1>
    affine.store %isnormal, %tests[%i, 19] : memref<144x20xi1>
  }
  return
}
