// DEFINE: %{fails} = %exits 1 takt-opt %s
// RUN: %{fails} --takt-hls="target=virtex2-hsl" | FileCheck %s --check-prefix=TARGET
// RUN: %{fails} --takt-hls="target=%t.missing.mlir" | FileCheck %s --check-prefix=FILE
// RUN: %{fails} --takt-hls="target=%s" | FileCheck %s --check-prefix=NONE
// RUN: %{fails} --takt-hls="solver=lern" | FileCheck %s --check-prefix=SOLVER
// RUN: %{fails} --takt-hls="effort=much" | FileCheck %s --check-prefix=EFFORT
// RUN: %{fails} --takt-hls="time-limit=soon" | FileCheck %s --check-prefix=SECONDS
// RUN: %{fails} --takt-hls="time-limit=-1" | FileCheck %s --check-prefix=LIMIT
// RUN: %{fails} --takt-hls="clock-period=fast" | FileCheck %s --check-prefix=CLOCK
// RUN: %{fails} --takt-hls="dump-problems=%s/below" | FileCheck %s --check-prefix=FOLDER
// TARGET: options.mlir:{{.*}} error: unknown target 'virtex2-hsl'; did you mean 'virtex2-hsla'?
// FILE: missing.mlir: cannot read the file
// NONE: options.mlir:1:1: error: a target file must hold exactly one 'takt.target'
// SOLVER: options.mlir:{{.*}} error: unknown solver 'lern'; did you mean 'learn'?
// EFFORT: effort must be a whole number, but is 'much'
// SECONDS: time-limit must be a number of seconds, but is 'soon'
// LIMIT: the time limit must be above zero
// CLOCK: clock-period must be a number of nanoseconds above zero, but is 'fast'
// FOLDER: cannot create the folder

// A name never steers a dump out of its folder.
// RUN: rm -rf %t && takt-opt %s --takt-hls="dump-problems=%t/dump" -o /dev/null
// RUN: find %t -type f | sort | FileCheck %s --check-prefix=DUMP
// RUN: takt-sched %t/dump/___up.for1.problem.json --check=%t/dump/___up.for1.result.json | FileCheck %s
// DUMP: dump/___up.for1.problem.json
// DUMP-NEXT: dump/___up.for1.result.json
// DUMP-NEXT: dump/___up.problem.json
// DUMP-NEXT: dump/___up.result.json
// DUMP-NOT: json
// CHECK: optimal: interval 1, makespan 4

func.func @"../up"(%a: f32) {
  affine.for %i = 0 to 2 {
    %0 = arith.addf %a, %a : f32
  }
  return
}
