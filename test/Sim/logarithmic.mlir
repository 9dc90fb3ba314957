// With numbers = "lns32", inputs and constants are converted, results print as
// decimals, and each is held against IEEE arithmetic.
//
// DEFINE: %{hls} = takt-opt %s --takt-hls="target=%root/test/Inputs/logarithmic-target.mlir
// RUN: %{hls}" -o %t.mlir

// The logarithm of 3 is 13295629 / 2^23, which stands for 2.99999997.
// RUN: takt-sim %t.mlir --check --function=values --arg=0=3 --arg=1=-4 --vcd=%t.vcd | FileCheck %s --check-prefix=VALUES
// VALUES:      argument 0 = 2.99999997
// VALUES-NEXT: argument 1 = -4
// VALUES-NEXT: result 0 = 0.5
// VALUES-NEXT: result 1 = 0
// VALUES-NEXT: result 2 = -Inf
// VALUES-NEXT: result 3 = NaN
// VALUES-NEXT: result 4 = 3
// VALUES-NEXT: result 5 = -11.9999999
// VALUES-NEXT: check passed
// VALUES-NEXT: relative error of lns32 against IEEE f32:
// VALUES-NEXT:   result 0: 0.00e+00
// VALUES:        result 3: 0.00e+00
// VALUES-NEXT:   result 5: 9.36e-09
func.func @values(%a: f32, %b: f32) -> (f32, f32, f32, f32, i32, f32) {
  %c = arith.constant -2.0 : f32
  %half = arith.divf %c, %b : f32
  %zero = arith.subf %a, %a : f32
  %infinite = arith.divf %b, %zero : f32
  %nan = math.sqrt %b : f32
  %whole = arith.fptosi %a : f32 to i32
  %product = arith.mulf %a, %b : f32
  return %half, %zero, %infinite, %nan, %whole, %product : f32, f32, f32, f32, i32, f32
}

// Elements that a sparse value leaves out, and new memory, are zero, not one.
// RUN: takt-sim %t.mlir --check --function=memory --print-memory | FileCheck %s --check-prefix=MEMORY
// MEMORY:      argument 1 = [0, 8, 0]
// MEMORY-NEXT: result 0 = 0
// MEMORY:      relative error
// MEMORY-NEXT:   result 0: 0.00e+00
// MEMORY-NEXT:   argument 1: largest 0.00e+00, rms 0.00e+00 over 3 values
// MEMORY-NEXT:   @last: {{[1-9]}}.{{..}}e-0{{[89]}}
memref.global "private" constant @sparse : memref<3xf32> = sparse<[[1]], [8.0]>
memref.global @last : memref<f32> = dense<1.0>
func.func @memory(%in: memref<1xf32>, %out: memref<3xf32>) -> f32 {
  %table = memref.get_global @sparse : memref<3xf32>
  affine.for %i = 0 to 3 {
    %x = affine.load %table[%i] : memref<3xf32>
    affine.store %x, %out[%i] : memref<3xf32>
  }
  %last = memref.get_global @last : memref<f32>
  %given = affine.load %in[0] : memref<1xf32>
  affine.store %given, %last[] : memref<f32>
  %new = memref.alloca() : memref<f32>
  %unset = affine.load %new[] : memref<f32>
  return %unset : f32
}

// In IEEE arithmetic 1 + 5e-8 is 1, and here it is the next number.
// RUN: takt-sim %t.mlir --function=inexact --arg=0=1 --arg=1=5e-8 --arg=2=1 | FileCheck %s --check-prefix=INEXACT
// INEXACT:      relative error
// INEXACT-NEXT:   result 0: 1 differs without a relative error
// INEXACT-NEXT:   result 1: 1 differs without a relative error
func.func @inexact(%a: f32, %b: f32, %c: f32) -> (f32, i1) {
  %sum = arith.addf %a, %b : f32
  %rest = arith.subf %sum, %c : f32
  %same = arith.cmpf oeq, %sum, %c : f32
  return %rest, %same : f32, i1
}

// RUN: takt-sim %t.mlir --check --function=outside | FileCheck %s --check-prefix=OUTSIDE
// OUTSIDE: against IEEE f32: not measured, since values are made up
func.func private @core(f32) -> f32
func.func @outside(%a: f32) -> f32 {
  %b = func.call @core(%a) : (f32) -> f32
  return %b : f32
}

// The original runs on logarithms too.
// RUN: %{hls} optimize=true" | takt-sim --function=dot --against=%s | FileCheck %s --check-prefix=DOT
// DOT:      and the original
// DOT-NEXT: 'fastmath<reassoc>' (1) match within their rounding errors, a tolerance of at most 0.00{{[0-9]+$}}
// DOT:      result 0: {{.*}}e-0{{[789]}}
// RUN: sed 's/constant 0.25 /constant 0.26 /' %s > %t.other.mlir
// RUN: not takt-sim %t.mlir --function=dot --against=%t.other.mlir --arg=0=0 2>&1 | FileCheck %s --check-prefix=OTHER
// OTHER: result 0 differs from the original: 0.25 instead of 0.2{{(60000|59999)}}
func.func @dot(%x: memref<64xf32>) -> f32 {
  %first = arith.constant 0.25 : f32
  %sum = affine.for %i = 0 to 64 iter_args(%s = %first) -> f32 {
    %a = affine.load %x[%i] : memref<64xf32>
    %square = arith.mulf %a, %a : f32
    %next = arith.addf %s, %square fastmath<reassoc> : f32
    affine.yield %next : f32
  }
  return %sum : f32
}
