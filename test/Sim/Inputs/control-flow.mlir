// Counts the trips of each kind of loop, and takes each side of each branch.
func.func @control(%out: memref<8xi32>) -> (i32, i32, i32) {
  %zero = arith.constant 0 : i32
  %one = arith.constant 1 : i32
  %seven = arith.constant 7 : i32
  %low = arith.constant -100 : i8
  %high = arith.constant 100 : i8
  %step = arith.constant 9 : i8
  // The distance between these bounds does not fit an i8.
  %signed = scf.for %i = %low to %high step %step iter_args(%n = %zero) -> i32 : i8 {
    %next = arith.addi %n, %one : i32
    scf.yield %next : i32
  }
  %unsigned = scf.for unsigned %i = %high to %low step %step iter_args(%n = %zero) -> i32 : i8 {
    %next = arith.addi %n, %one : i32
    scf.yield %next : i32
  }
  %doubled = scf.while (%n = %one) : (i32) -> i32 {
    %again = arith.cmpi slt, %n, %signed : i32
    scf.condition(%again) %n : i32
  } do {
  ^bb0(%n: i32):
    %next = arith.addi %n, %n : i32
    scf.yield %next : i32
  }
  affine.for %i = 0 to 8 {
    %start = scf.index_switch %i -> i32
    case 5 { scf.yield %seven : i32 }
    case 2 { scf.yield %one : i32 }
    default { scf.yield %zero : i32 }
    %sum = affine.for %j = max affine_map<(i) -> (i - 6, -3)>(%i) to min affine_map<(i) -> (i * 2, 9)>(%i) step 2
        iter_args(%n = %start) -> i32 {
      %term = affine.if affine_set<(i, j) : (j mod 3 == 0, i - j - 1 >= 0)>(%i, %j) -> i32 {
        affine.yield %seven : i32
      } else {
        affine.yield %one : i32
      }
      %next = arith.addi %n, %term : i32
      affine.yield %next : i32
    }
    affine.store %sum, %out[%i] : memref<8xi32>
  }
  return %signed, %unsigned, %doubled : i32, i32, i32
}
