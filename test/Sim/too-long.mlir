// A run that is sure to pass the limit is refused before it begins, and one that just fits is not.
//
// RUN: takt-opt %s --takt-hls -o %t.mlir
// DEFINE: %{run} = takt-sim %t.mlir --function
// DEFINE: %{refused} = FileCheck %s --implicit-check-not=error: -DLIMIT
// CHECK: error: the run takes at least {{[0-9]+}} operations, but the limit is [[LIMIT]]; raise --max-operations
//
// RUN: %exits 1 %{run} endless | %{refused}=100000000
// RUN: %exits 1 %{run} endless --max-operations=9000000000000000000 | %{refused}=9000000000000000000
// RUN: %exits 1 takt-rtl %t.mlir -o %t --cosim --function endless | %{refused}=100000000
// RUN: %exits 1 %{run} triangle --arg 0=100000 | %{refused}=100000000
// RUN: %exits 1 %{run} rows --shape 0=100000 | %{refused}=100000000
//
// The function and its loop count 2, each of 10 rows 2, and each of their 45 iterations 1.
// RUN: %{run} triangle --arg 0=10 --max-operations=67
// RUN: %exits 1 %{run} triangle --arg 0=10 --max-operations=66 | %{refused}=66
// With a constant, a size and a call before that.
// RUN: %{run} rows --shape 0=10 --max-operations=71
// RUN: %exits 1 %{run} rows --shape 0=10 --max-operations=70 | %{refused}=70
//
// Where the data decide, only the run can tell.
// RUN: %{run} maybe --arg 0=0
// RUN: %exits 1 %{run} maybe --arg 0=1 --max-operations=100 | FileCheck %s --check-prefix=LATER
// LATER: the run has not ended yet; raise --max-operations

func.func @endless() {
  %zero = arith.constant 0 : index
  %one = arith.constant 1 : index
  %many = arith.constant 4000000000 : index
  scf.for %i = %zero to %many step %one {
    scf.for %j = %zero to %many step %one {
    }
  }
  return
}

func.func @triangle(%n: index) {
  affine.for %i = 0 to %n {
    affine.for %j = 0 to affine_map<(i) -> (i)>(%i) {
    }
  }
  return
}

func.func @rows(%a: memref<?xi8>) {
  %zero = arith.constant 0 : index
  %n = memref.dim %a, %zero : memref<?xi8>
  call @triangle(%n) : (index) -> ()
  return
}

func.func @maybe(%flag: memref<i1>) {
  %is_set = memref.load %flag[] : memref<i1>
  scf.if %is_set {
    func.call @endless() : () -> ()
  }
  return
}
