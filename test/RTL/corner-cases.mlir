// What random kernels lack: wide values, large ranges and awkward names.
//
// RUN: takt-opt %s --takt-hls --mlir-print-debuginfo -o %t.mlir
// RUN: rm -rf %t && takt-rtl %t.mlir -o %t --function u_p0_enable --cosim --arg 0=-1000 --arg 1=13 | FileCheck %s
// RUN: verilator --lint-only -Wall %t/*.sv
// RUN: yosys -q -p 'read_verilog -sv %t/*.sv; proc; check -assert'
// CHECK: Verilator agrees
//
// Counting registers neither fills a large global nor follows each path of calls.
// RUN: %python %S/Inputs/deep_calls.py | takt-opt --takt-hls=summary=true -o %t.deep 2>&1 | FileCheck %s --check-prefix=DEEP
// DEEP: register
//
// A start far beyond the loop is refused before any register is made for it.
// RUN: sed '/takt.id = "late"/s/takt.start = [0-9]*/takt.start = 1099511627775/' %t.mlir > %t.late.mlir
// RUN: %exits 1 takt-rtl %t.late.mlir -o %t/late --skip-verifier 2>&1 | FileCheck %s --check-prefix=LATE
// LATE: error: cannot build hardware for an operation that does not lie within

// The names of all instances begin with `u_`, and so do the signals of this.
memref.global "private" @u : memref<4xi32> = dense<[1, 2, 3, 4]>

// Without a line in its name, the operation would have that of the port.
func.func private @square(%x: i32) -> i32 {
  %square = arith.muli %x, %x {takt.id = "result0"} : i32 loc(unknown)
  return %square : i32
}

// It has the name of one of its own signals.
func.func @u_p0_enable(%n: index, %m: index, %wide: memref<8xi128>, %bits: memref<8xi1>, %out: memref<20xindex>)
    -> (index, index, index, index, i32, i8) {
  // These sums span more than 65 bits.
  %floor = affine.apply affine_map<(d0, d1) -> ((d0 * 5 + d1) floordiv 7)>(%n, %m)
  %rest = affine.apply affine_map<(d0, d1) -> ((d0 * 5 + d1 * 9) mod 7)>(%n, %m)
  %ceiling = affine.apply affine_map<(d0, d1) -> ((d0 * -5 + d1) ceildiv 4)>(%n, %m)
  %dynamic = affine.apply affine_map<(d0)[s0] -> ((d0 * 9 - 100) floordiv s0)>(%n)[%m]

  // A predicated branch chooses all bits of a wide value.
  %large = arith.constant 0x40000000000000000000000000000001 : i128
  affine.for %i = 0 to 8 {
    %x = affine.load %wide[%i] : memref<8xi128>
    %bit = affine.load %bits[%i] : memref<8xi1>
    %chosen = scf.if %bit -> i128 {
      scf.yield %large : i128
    } else {
      scf.yield %x : i128
    }
    affine.store %chosen, %wide[%i] : memref<8xi128>
  }

  affine.for %i = 0 to 20 {
    // The same three bits, with a sign and without.
    %low = arith.index_cast %i : index to i3
    %signed = arith.index_cast %low : i3 to index
    %difference = affine.apply affine_map<(d0, d1) -> (d0 mod 8 - d1)>(%i, %signed)
    // Yosys must be able to read a minus or a negation before a cast.
    %minus = affine.apply affine_map<(d0) -> (-d0)>(%i)
    %odd = arith.index_cast %i : index to i1
    %value = scf.if %odd -> index {
      scf.yield %minus : index
    } else {
      scf.yield %difference : index
    }
    affine.store %value, %out[%i] : memref<20xindex>
  }

  %table = memref.get_global @u : memref<4xi32>
  %zero = arith.constant 0 : i32
  %one = arith.constant 1 : i32
  %three = arith.constant 3 : i32
  %found = scf.while (%i = %zero) : (i32) -> i32 {
    %place = arith.index_cast %i : i32 to index
    %entry = memref.load %table[%place] {takt.id = "late"} : memref<4xi32>
    %is_small = arith.cmpi slt, %entry, %three : i32
    scf.condition(%is_small) %i : i32
  } do {
  ^bb0(%i: i32):
    %next = arith.addi %i, %one : i32
    scf.yield %next : i32
  }
  %square = func.call @square(%found) : (i32) -> i32

  // An unsigned counter passes 127 by a step that only the run knows, while two values swap.
  %first = arith.constant 100 : i8
  %end = arith.constant 250 : i8
  %step = arith.index_cast %m : index to i8
  %sums:2 = scf.for unsigned %i = %first to %end step %step iter_args(%a = %first, %b = %end) -> (i8, i8) : i8 {
    %sum = arith.addi %a, %i : i8
    scf.yield %b, %sum : i8, i8
  }
  return %floor, %rest, %ceiling, %dynamic, %square, %sums#0 : index, index, index, index, i32, i8
}
