// A custom apply: it prints each call, and wraps the continuation to print each result.

let indent = ""

let traced = method(receiver, arguments, k) {
  let outer = indent
  print(outer + self, arguments)
  indent := outer + "  "
  let report = new ik {
    apply-cont(result) {
      indent := outer
      print(outer + "=", result)
      k.apply-cont(result)
    }
  }
  ba.apply(self, [receiver, arguments, report], ik)
}

let maths = new {
  factorial(n) { if n == 0 { 1 } else { n * self.factorial(n - 1) } }
}
bmo.lookup("factorial", maths).apply := traced

print(maths.factorial(2) + 100)
// expect: maths.factorial [2]
// expect:   maths.factorial [1]
// expect:     maths.factorial [0]
// expect:     = 1
// expect:   = 1
// expect: = 2
// expect: 102
