// RUN: takt-opt %s --split-input-file --takt-lower-to-units --verify-diagnostics -o /dev/null

takt.target "t" {
  // expected-error @below {{'ops' cannot bind a call; name the declaration, as in calls = ["f"]}}
  takt.unit "u" {ops = ["func.call"], latency = 1}
}

// -----

takt.target "t" {
  // expected-warning @below {{gets no 'memref.load': that never runs on a unit}}
  // expected-warning @below {{gets no 'arith.constant': that never runs on a unit}}
  // expected-warning @below {{gets no 'scf.*': that never runs on a unit}}
  // expected-warning @below {{gets no 'memref.lod': there is no such operation}}
  takt.unit "a" {ops = ["memref.load", "arith.constant", "scf.*", "memref.lod"], latency = 1}
  // expected-warning @below {{gets no 'arith.addf': its 'types' have no float}}
  takt.unit "b" {ops = ["arith.addf", "arith.addi"], types = [i32], latency = 1}
  // expected-warning @below {{gets no 'arith.muli': its 'types' have no integer}}
  takt.unit "c" {ops = ["arith.muli", "math.*"], types = ["float"], latency = 1}
  // expected-warning @below {{gets no 'math.exp': the unit 'c' takes it first}}
  takt.unit "d" {ops = ["math.exp"], types = [f32], latency = 1}
  takt.unit "wider" {ops = ["arith.addi"], latency = 1}
  // expected-warning @below {{unit 'e' runs nothing}}
  takt.unit "e" {ops = [], latency = 1}
  // expected-warning @below {{'calls' names 'absent', which the module does not declare}}
  takt.unit "g" {calls = ["absent"], latency = 1}
  // expected-warning @below {{no unit lists the region 'r'}}
  takt.region "r" {load = 5}
  takt.processor "cpu" {latency = 5}
  // expected-warning @below {{'f' has a body, and so does not run as this routine}}
  takt.routine "f" {latency = 2}
}
func.func @f() {
  %0 = memref.alloca() : memref<f32>
  scf.execute_region { scf.yield }
  return
}

// -----

takt.target "t" {
  // expected-error @below {{'calls' names 'f', which has a body}}
  takt.unit "u" {calls = ["f"], latency = 1}
}
func.func @f() { return }

// -----

takt.target "t" {
  // expected-error @below {{'calls' names 'f', which is already bound}}
  takt.unit "u" {calls = ["f"], latency = 1}
  takt.processor "cpu" {latency = 5}
  // expected-note @below {{it is bound here}}
  takt.routine "f" {latency = 2}
}
func.func private @f()

// -----

takt.target "t" {
  // expected-error @below {{'types' needs 'ops'}}
  takt.unit "u" {calls = ["f"], types = [f32], latency = 1}
}
func.func private @f()
