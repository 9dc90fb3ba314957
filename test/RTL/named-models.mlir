// RUN: rm -rf %t %t.logic
// RUN: takt-opt %s --takt-hls=target=xc7z020 | takt-rtl -o %t 2>&1 | FileCheck %s
// RUN: ls %t/takt_float_model.cpp
// RUN: takt-opt %s --takt-hls="target=xc7z020 approximate-math=true" \
// RUN:   | takt-rtl -o %t.logic --function=narrow --cosim 2>&1 | FileCheck %s --check-prefix=LOGIC --implicit-check-not=model
// RUN: not ls %t.logic/takt_float_model.cpp

// CHECK: warning: the module 'narrow_fexp' computes 'math.exp' by a model in C, and cannot be synthesised; use fastmath<afn> or approximate-math=true, or give
// LOGIC: Verilator agrees
func.func @narrow(%x: f32) -> f32 {
  %0 = math.exp %x : f32
  return %0 : f32
}

// CHECK: warning: the module 'wide_function' computes 'math.log' by a model in C, and cannot be synthesised; give its unit a 'module'
func.func @wide(%x: f64) -> f64 {
  %0 = math.log %x : f64
  return %0 : f64
}
