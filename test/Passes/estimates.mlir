// RUN: rm -rf %t && split-file %s %t && cd %t

// DEFINE: %{hls} = takt-opt --mlir-print-op-on-diagnostic=false --mlir-print-debuginfo

// RUN: %{hls} scale.mlir --takt-hls="target=device.mlir summary" -o scale.s.mlir 2>&1 \
// RUN:   | FileCheck %s --check-prefix=FITS --implicit-check-not=warning
// RUN: takt-rtl scale.s.mlir -o rtl 2>&1 | FileCheck %s --check-prefix=FITS --implicit-check-not=warning
// Two multipliers of 24 by 24 bits, and 1,024 words of 32 bits. The argument lies outside.
// FITS: estimated for an ECP5-like fabric: {{[0-9,]+}} LUTs, {{[0-9,]+}} flip-flops, 8 DSP blocks, 2 block RAMs
// FITS: worst path {{.*}} ns, from {{.+}} (line [[#]]) to {{.+}} (line [[#]])

// RUN: %{hls} scale.mlir --takt-hls="target=device.mlir report=page.html" -o /dev/null
// RUN: FileCheck %s --check-prefix=FITS < page.html

// Only a target that times its multiplexers is held to its period.
// RUN: sed 's/clock_period = 1.0/&, mux_delay = 0.1/' device.mlir > timed.mlir
// RUN: %{hls} scale.mlir --takt-hls="target=timed.mlir summary" -o timed.s.mlir 2>&1 | FileCheck %s --check-prefix=LATE
// RUN: takt-rtl timed.s.mlir -o rtl 2>&1 | FileCheck %s --check-prefix=LATE
// LATE: warning: @scale may miss its clock period of 1.0 ns: the worst path is estimated at {{[0-9.]+}} ns, from {{.+}} (line [[#]]) to
// RUN: sed 's/clock_period = 1.0/clock_period = 20.0/' timed.mlir > slow.mlir
// RUN: %{hls} scale.mlir --takt-hls="target=slow.mlir summary" -o /dev/null 2>&1 \
// RUN:   | FileCheck %s --check-prefix=FITS --implicit-check-not=warning

// RUN: sed 's/luts = 9000, flip_flops = 9000, dsps = 8, block_rams = 4/luts = 90, flip_flops = 9, dsps = 7, block_rams = 3/' \
// RUN:   device.mlir > small.mlir
// RUN: %{hls} scale.mlir --takt-hls="target=small.mlir summary" -o /dev/null 2>&1 | FileCheck %s --check-prefixes=LOGIC,PLAIN
// RUN: %{hls} scale.mlir --takt-hls="target=small.mlir" -o small.s.mlir 2>&1 | FileCheck %s --check-prefix=PLAIN
// RUN: takt-rtl small.s.mlir -o rtl 2>&1 | FileCheck %s --check-prefixes=LOGIC,PLAIN
// LOGIC: scale.mlir:1:1: warning: @scale will not fit: 'device' has 90 LUTs, and the estimate is {{[0-9,]+}}: [[#]] for the unit 'mul' (line 5),
// LOGIC: warning: @scale will not fit: 'device' has 9 flip-flops, and the estimate is {{[0-9,]+}}: [[#]] for the unit 'mul' (line 5),
// PLAIN: warning: @scale will not fit: 'device' has 7 DSP blocks, and the estimate is 8: 8 for the unit 'mul' (line 5)
// PLAIN: warning: @scale will not fit: 'device' has 3 block RAMs, and the estimate is 4: 2 for the array 'alloc_l2' (line 2), 2 for the array 'arg0' (line 1)

// Blocks of twice the size hold both arrays, and a memory that all arrays share lies beside the device.
// RUN: sed 's/block_rams = 4/block_rams = 2, block_ram_bits = 36864/' device.mlir > wide.mlir
// RUN: %{hls} scale.mlir --takt-hls="target=wide.mlir" -o /dev/null 2>&1 | count 0
// RUN: sed 's/block_rams = 4/block_rams = 0/; s/ports = 2/shared, &/' device.mlir > shared.mlir
// RUN: %{hls} scale.mlir --takt-hls="target=shared.mlir" -o /dev/null 2>&1 | count 0

// RUN: %{hls} large.mlir --takt-hls="target=xc7z020" -o /dev/null 2>&1 | FileCheck %s --check-prefix=LARGE
// LARGE: warning: @large will not fit: 'xc7z020' has 280 block RAMs, and the estimate is 880: 880 for the array 'arg0' (line 1)

// A callee counts in its caller, and gets no warning of its own.
// RUN: cat scale.mlir caller.mlir | %{hls} --takt-hls="target=small.mlir summary" -o /dev/null 2>&1 \
// RUN:   | FileCheck %s --check-prefix=CALLER --implicit-check-not='@scale will not fit'
// CALLER: @caller will not fit: 'device' has 7 DSP blocks, and the estimate is 8

// RUN: sed 's/count = 2/&, module = "mine"/' device.mlir > mine.mlir
// RUN: %{hls} scale.mlir --takt-hls="target=mine.mlir summary" -o /dev/null 2>&1 | FileCheck %s --check-prefix=MINE
// MINE: 0 DSP blocks, 2 block RAMs, without cores and models

//--- device.mlir
takt.target "device" attributes {
    clock_period = 1.0, capacity = {luts = 9000, flip_flops = 9000, dsps = 8, block_rams = 4}} {
  takt.unit "mul" {ops = ["arith.mulf"], latency = 4, count = 2}
  takt.memory "ram" {ports = 2, read = 1, write = 1}
}
//--- scale.mlir
func.func @scale(%a: memref<1024xf32>, %k: f32, %at: index) -> f32 {
  %b = memref.alloc() : memref<1024xf32>
  affine.for %i = 0 to 1024 {
    %x = affine.load %a[%i] : memref<1024xf32>
    %y = arith.mulf %x, %k : f32
    %z = arith.mulf %y, %x : f32
    affine.store %z, %b[%i] : memref<1024xf32>
  }
  %r = memref.load %b[%at] : memref<1024xf32>
  return %r : f32
}
//--- caller.mlir
func.func @caller(%a: memref<1024xf32>, %k: f32, %at: index) -> f32 {
  %r = call @scale(%a, %k, %at) : (memref<1024xf32>, f32, index) -> f32
  return %r : f32
}
//--- large.mlir
func.func @large(%a: memref<450000xf32>, %at: index) -> f32 {
  %r = memref.load %a[%at] : memref<450000xf32>
  return %r : f32
}
