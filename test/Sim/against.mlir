// RUN: split-file %s %t
// DEFINE: %{name} = none
// DEFINE: %{flags} =
// DEFINE: %{sim} = takt-sim %t/scheduled --against=%t/%{name}.mlir %{flags}
// DEFINE: %{schedule} = takt-opt --takt-hls -o %t/scheduled
// DEFINE: %{passes} = %{schedule} && %{sim} | FileCheck %s --check-prefix
// DEFINE: %{fails} = %{schedule} && %exits 1 %{sim} 2>&1 | FileCheck %s --check-prefix

// Each rewrite is an edit of the original, made with sed.

// REDEFINE: %{name} = copy
// RUN: cat %t/copy.mlir | %{passes}=SAME
// SAME: check passed: results and memory match the run in program order, and the original
// SAME-NOT: {{.}}
// RUN: takt-sim %t/scheduled --against=%t/scheduled | FileCheck %s --check-prefix=SAME
// RUN: sed 's/addf %%v, %%x/addf %%x, %%v/' %t/copy.mlir | %{passes}=SAME
// RUN: sed 's/addf/subf/' %t/copy.mlir | %{fails}=ARGUMENT
// ARGUMENT: error: argument 1 differs from the original at element 0: {{.*}} instead of
// RUN: sed 's/return %%x/return %%one/' %t/copy.mlir | %{fails}=RESULT
// RESULT: error: result 0 differs from the original: 1 instead of

// A caller need only pass the ten elements that the original reads.
// RUN: sed 's|// MORE|%%w = affine.load %%a[10] : memref<?xf32>|' %t/copy.mlir | %{fails}=BOUNDS
// BOUNDS: error: unlike the original: the subscript [10] is outside of the shape 10

// RUN: sed 's/%%x: f32/&, %%more: i1/' %t/copy.mlir | %{fails}=TYPE
// TYPE: scheduled:{{.*}} error: 'copy' has the type '{{.*}}, i1) -> f32', but in the original
// TYPE: copy.mlir:1:1: note: the original is here
// RUN: sed 's/@copy/@other/' %t/copy.mlir | %{fails}=NAME
// NAME: copy.mlir:1:1: error: the scheduled program has no function 'copy' with a body
// RUN: %exits 1 %{sim} --function=other 2>&1 | FileCheck %s --check-prefix=OTHER
// OTHER: error: the original has no function 'other' with a body

//--- copy.mlir
func.func @copy(%a: memref<?xf32>, %b: memref<10xf32>, %x: f32) -> f32 {
  %one = arith.constant 1.0 : f32
  affine.for %i = 0 to 10 {
    %v = affine.load %a[%i] : memref<?xf32>
    %s = arith.addf %v, %x : f32
    affine.store %s, %b[%i] : memref<10xf32>
  }
  // MORE
  return %x : f32
}

//--- trap.test
// Other inputs would avoid this division by zero, but the original chooses them.
// REDEFINE: %{name} = trap
// RUN: sed 's|// MORE|%%q = arith.divsi %%n, %%divisor : i32|' %t/trap.mlir | %{fails}=TRAP
// TRAP: error: unlike the original: this divides by zero
// RUN: takt-sim %t/scheduled --check

//--- trap.mlir
func.func @trap(%n: i32) -> i32 {
  %five = arith.constant 5 : i32
  %small = arith.cmpi slt, %n, %five : i32
  %divisor = arith.extui %small : i1 to i32
  // MORE
  return %n : i32
}

//--- open.test
// REDEFINE: %{name} = open
// RUN: sed 's/store %%undef/store %%x/' %t/open.mlir | %{passes}=OPEN
// OPEN: values that the original leaves undefined (2) were not compared
// New memory holds zeros here, but not in hardware.
// RUN: sed '/store %%zero/d' %t/open.mlir | %{fails}=CLEAR
// CLEAR: error: result 0 differs from the original at element 0: an undefined value instead of 0
// RUN: sed 's|// MORE|memref.dealloc %%m : memref<3xf32>|' %t/open.mlir | %{fails}=FREED
// FREED: error: unlike the original: this uses memory that was freed

//--- open.mlir
func.func @open(%x: f32) -> memref<3xf32> {
  %zero = arith.constant 0.0 : f32
  %undef = llvm.mlir.undef : f32
  %m = memref.alloc() : memref<3xf32>
  affine.store %zero, %m[0] : memref<3xf32>
  // MORE
  affine.store %undef, %m[1] : memref<3xf32>
  return %m : memref<3xf32>
}

//--- sum.test
// REDEFINE: %{name} = sum
// RUN: sed 's/%%a\[%%i\]/%%a[199 - %%i]/' %t/sum.mlir | %{passes}=SUM
// SUM: values that depend on 'fastmath<reassoc>' (2) match within their rounding errors, a tolerance of at most 0.00{{[0-9]+$}}
// RUN: sed 's/%%i = 0 to/%%i = 1 to/' %t/sum.mlir | %{fails}=TERM
// TERM: error: unlike the original: side effect 1 is 'show', with other operands than in the original
// RUN: sed 's/mulf %%sum, %%x/mulf %%sum, %%sum/' %t/sum.mlir | %{fails}=SCALE
// SCALE: error: result 0 differs from the original: {{.*}}, which 'fastmath<reassoc>' does not account for
// Other values of the same function stay exact.
// RUN: sed 's/constant 1.0 /constant 1.0000001 /' %t/sum.mlir | %{fails}=EXACT
// EXACT: error: result 2 differs from the original: 1.00000012 instead of 1{{$}}
// RUN: sed 's/ fastmath<reassoc>//' %t/sum.mlir > %t/strict.mlir
// REDEFINE: %{name} = strict
// RUN: sed 's/%%a\[%%i\]/%%a[199 - %%i]/' %t/sum.mlir | %{fails}=TERM

//--- sum.mlir
func.func private @show(f32) -> f32
func.func @sum(%a: memref<200xf32>, %x: f32) -> (f32, f32, f32) {
  %one = arith.constant 1.0 : f32
  %sum = affine.for %i = 0 to 200 iter_args(%s = %x) -> f32 {
    %v = affine.load %a[%i] : memref<200xf32>
    %t = arith.addf %s, %v fastmath<reassoc> : f32
    affine.yield %t : f32
  }
  %shown = func.call @show(%sum) : (f32) -> f32
  %scaled = arith.mulf %sum, %x : f32
  return %scaled, %shown, %one : f32, f32, f32
}

//--- nan.test
// REDEFINE: %{name} = nan
// RUN: sed 's/addf %%a, %%b/addf %%b, %%a/' %t/nan.mlir | %{passes}=SAME

//--- nan.mlir
func.func @nan() -> i32 {
  %a = arith.constant 0x7FC00001 : f32
  %b = arith.constant 0xFFC00002 : f32
  %s = arith.addf %a, %b : f32
  %bits = arith.bitcast %s : f32 to i32
  return %bits : i32
}

//--- effects.test
// REDEFINE: %{name} = effects
// RUN: sed '/call @second/d' %t/effects.mlir | %{fails}=MISSING
// MISSING: effects.mlir:{{.*}} error: unlike the original: side effect 2 of the original, 'second', is missing
// RUN: sed '/call @first/d' %t/effects.mlir | %{fails}=ORDER
// ORDER: error: unlike the original: side effect 1 is 'second', but in the original it is 'first'
// RUN: sed '/call @second/p' %t/effects.mlir | %{fails}=EXTRA
// EXTRA: error: unlike the original: side effect 3 is 'second', which the original does not have
// RUN: sed '/%%g/d' %t/effects.mlir | %{fails}=GLOBAL
// GLOBAL: error: the global 'total' differs from the original at element 0: 7 instead of

//--- effects.mlir
memref.global @total : memref<f32> = dense<7.0>
func.func private @first()
func.func private @second()
func.func @effects(%x: f32) {
  func.call @first() : () -> ()
  func.call @second() : () -> ()
  %g = memref.get_global @total : memref<f32>
  affine.store %x, %g[] : memref<f32>
  return
}

//--- stream.test
// REDEFINE: %{name} = stream
// RUN: cat %t/stream.mlir | %{passes}=SAME
// RUN: sed 's/mulf/addf/' %t/stream.mlir | %{fails}=STREAM
// STREAM: error: result 0 differs from the original

//--- stream.mlir
func.func @stream(%x: f32) -> f32 attributes {takt.period = 8} {
  %y = arith.mulf %x, %x : f32
  return %y : f32
}

//--- refusals.test
// REDEFINE: %{name} = unknown
// RUN: sed '/memref.prefetch/d' %t/unknown.mlir | %{fails}=UNKNOWN
// UNKNOWN: unknown.mlir:3:3: error: cannot simulate 'memref.prefetch'
// An original in several blocks goes through the front end first.
// RUN: takt-sim %t/scheduled --against=%t/blocks.mlir | FileCheck %s --check-prefix=BLOCKS
// BLOCKS: check passed
// RUN: %exits 1 takt-sim %t/scheduled --against=%t/absent.mlir 2>&1 | FileCheck %s --check-prefix=ABSENT
// ABSENT: absent.mlir
// RUN: echo "func.func @" > %t/broken.mlir
// RUN: %exits 1 takt-sim %t/scheduled --against=%t/broken.mlir 2>&1 | FileCheck %s --check-prefix=BROKEN
// BROKEN: broken.mlir:1:{{.*}} error:
// RUN: %exits 1 takt-sim --against=- < %t/scheduled 2>&1 | FileCheck %s --check-prefix=STDIN
// STDIN: cannot both be the standard input

//--- unknown.mlir
func.func @f(%a: memref<4xf32>, %b: memref<4xf32>) {
  %c0 = arith.constant 0 : index
  memref.prefetch %a[%c0], read, locality<3>, data : memref<4xf32>
  return
}

//--- blocks.mlir
func.func @f(%a: memref<4xf32>, %b: memref<4xf32>) {
  cf.br ^next
^next:
  return
}
