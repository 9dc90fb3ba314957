// Control flow that no upstream pass can lift is refused at its branch.
//
// RUN: takt-opt %s --takt-hls --allow-unregistered-dialect --verify-diagnostics

func.func @f() {
  // expected-error @+1 {{cannot schedule 'x.jump': its region has several blocks}}
  "x.jump"()[^end] : () -> ()
^end:
  return
}
